/** Graphkeep inside an application server: its CDI beans, its EJB locks, its start and stop, and its health. */
@NullMarked
package dev.graphkeep.runtime;

import org.jspecify.annotations.NullMarked;
