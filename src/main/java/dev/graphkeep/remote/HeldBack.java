package dev.graphkeep.remote;

import dev.graphkeep.document.Text;
import dev.graphkeep.graph.merge.Conflict;
import dev.graphkeep.graph.merge.Resolutions;
import java.util.List;

/** One graph cannot be synced. The others still are. */
final class HeldBack extends RuntimeException {
    private final transient List<Conflict> conflicts;

    /** With no conflicts, no resolution can settle it. */
    HeldBack(String reason, List<Conflict> conflicts) {
        super(Text.oneLine(reason), null, false, false);
        this.conflicts = conflicts;
    }

    static HeldBack over(List<Conflict> conflicts, Resolutions given) {
        return new HeldBack(
                "It was changed both here and in the repository: "
                        + Text.abridge(
                                conflicts.stream().map(Conflict::describe).toList(), 3)
                        + (given.equals(Resolutions.NONE)
                                ? ""
                                : ". A resolution applies only if it has the conflict's id and path, and repeats no value that has changed since"),
                conflicts);
    }

    List<Conflict> conflicts() {
        return conflicts;
    }
}
