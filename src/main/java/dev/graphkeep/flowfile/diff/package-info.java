/** What changed between two versions of a graph's file, for a person to review. */
@NullMarked
package dev.graphkeep.flowfile.diff;

import org.jspecify.annotations.NullMarked;
