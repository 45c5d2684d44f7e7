/** A graph's single file outside any store: reading it, and merging it for Git. */
@NullMarked
package dev.graphkeep.flowfile;

import org.jspecify.annotations.NullMarked;
