package dev.graphkeep.remote;

import dev.graphkeep.document.Text;
import dev.graphkeep.graph.merge.Conflict;
import java.util.List;

/** One graph cannot be synced. The others still are. */
final class HeldBack extends RuntimeException {
    private final transient List<Conflict> conflicts;

    /** With no conflicts, no resolution can settle it. */
    HeldBack(String reason, List<Conflict> conflicts) {
        super(Text.oneLine(reason), null, false, false);
        this.conflicts = conflicts;
    }

    static HeldBack over(List<Conflict> conflicts) {
        return new HeldBack(
                "It was changed both here and in the repository: "
                        + Text.abridge(
                                conflicts.stream().map(Conflict::describe).toList(), 3),
                conflicts);
    }

    List<Conflict> conflicts() {
        return conflicts;
    }
}
