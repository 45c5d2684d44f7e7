/** The Loom engine's data folder, in and out: the layout that the engine writes, and the one that its specification gives. */
@NullMarked
package dev.graphkeep.format.loom;

import org.jspecify.annotations.NullMarked;
