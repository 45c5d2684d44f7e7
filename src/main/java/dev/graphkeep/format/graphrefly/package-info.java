/** Reads GraphReFly's checkpoint and write-ahead log folders, in the TypeScript and the Rust dialect. */
@NullMarked
package dev.graphkeep.format.graphrefly;

import org.jspecify.annotations.NullMarked;
