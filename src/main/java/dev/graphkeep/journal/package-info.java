/**
 * Append-only files of checksummed JSON lines, one for each entry of a graph's log. {@link
 * dev.graphkeep.journal.LineFile} appends and finds lines; {@link dev.graphkeep.journal.Journal} reads checkpoints and
 * changes from them. Neither takes a lock: callers keep writers apart.
 */
@NullMarked
package dev.graphkeep.journal;

import org.jspecify.annotations.NullMarked;
