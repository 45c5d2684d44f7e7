/** Moving graphs, with their history, from one store to another. */
@NullMarked
package dev.graphkeep.transfer;

import org.jspecify.annotations.NullMarked;
