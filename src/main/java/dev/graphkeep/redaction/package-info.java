/** Erasing a leaked text from a graph, its forks, and all that was derived from them. */
@NullMarked
package dev.graphkeep.redaction;

import org.jspecify.annotations.NullMarked;
