/**
 * A graph as an immutable value, and the rules that every graph keeps. Nothing here does I/O. The JSON trees that
 * these values hand out are shared between versions and must never be modified.
 */
@NullMarked
package dev.graphkeep.graph;

import org.jspecify.annotations.NullMarked;
