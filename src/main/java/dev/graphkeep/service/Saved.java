package dev.graphkeep.service;

import dev.graphkeep.history.Head;
import java.util.List;

/**
 * The outcome of a save.
 *
 * @param head the graph as stored
 * @param created whether it did not exist, or was deleted, before
 * @param warnings what was altered on the way in
 */
public record Saved(Head head, boolean created, List<String> warnings) {}
