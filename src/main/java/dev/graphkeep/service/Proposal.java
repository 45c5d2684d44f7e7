package dev.graphkeep.service;

import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Head;
import java.util.List;
import java.util.stream.Stream;

/** What a save is about to commit, and what its client should be told was altered. */
record Proposal(Delta delta, List<String> warnings, boolean merged) {
    Proposal(Delta delta, List<String> warnings) {
        this(delta, warnings, false);
    }

    static Proposal none(Head head) {
        return new Proposal(Delta.none(head.graph()), List.of());
    }

    Proposal asMerged() {
        return new Proposal(delta, warnings, true);
    }

    Proposal warning(List<String> more) {
        return new Proposal(
                delta, Stream.concat(warnings.stream(), more.stream()).toList(), merged);
    }
}
