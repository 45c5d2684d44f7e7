/**
 * What lies between two graphs. One {@link dev.graphkeep.graph.change.Change} type is the body of a PATCH, the result
 * of a diff, a journal record and a feed event. Everything here is a value or a pure function.
 */
@NullMarked
package dev.graphkeep.graph.change;

import org.jspecify.annotations.NullMarked;
