/** A graph's history as values: what it is called, the entries of its log, and the versions that they give. */
@NullMarked
package dev.graphkeep.history;

import org.jspecify.annotations.NullMarked;
