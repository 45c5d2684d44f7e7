package dev.graphkeep.service;

import dev.graphkeep.graph.change.Delta;
import java.util.List;

/** What a save is about to commit, and what its client should be told was altered. */
record Proposal(Delta delta, List<String> warnings) {}
