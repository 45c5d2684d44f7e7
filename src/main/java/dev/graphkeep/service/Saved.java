package dev.graphkeep.service;

import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Head;
import java.util.List;

/**
 * The outcome of a save.
 *
 * @param head the graph as stored, or after a dry run as it would be
 * @param merged whether it holds edits that the writer has not seen
 * @param created whether it did not exist, or was deleted, before
 * @param warnings what was altered on the way in
 */
public record Saved(Head head, Delta delta, boolean created, boolean merged, List<String> warnings) {}
