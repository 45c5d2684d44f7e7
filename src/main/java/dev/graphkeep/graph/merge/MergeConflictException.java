package dev.graphkeep.graph.merge;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** A merge has conflicts that no resolution settles. */
public final class MergeConflictException extends RuntimeException {
    private final transient List<Conflict> conflicts;
    private final transient JsonNode current;

    /** {@code current} is the document of the graph that was merged into. */
    public MergeConflictException(List<Conflict> conflicts, JsonNode current) {
        this(conflicts, current, Resolutions.NONE);
    }

    /** The same, for a request that had resolutions. */
    public MergeConflictException(List<Conflict> conflicts, JsonNode current, Resolutions given) {
        super(
                "Nothing was saved. Send the request again with resolutions for " + conflicts.size()
                        + (conflicts.size() == 1 ? " conflict: " : " conflicts, the first being ")
                        + conflicts.get(0).describe()
                        + (given.equals(Resolutions.NONE)
                                ? ""
                                : ". A resolution applies only if it has the conflict's id and path, settles each of its hunks, and repeats no value that has changed since"));
        this.conflicts = List.copyOf(conflicts);
        this.current = current;
    }

    public List<Conflict> conflicts() {
        return conflicts;
    }

    public JsonNode current() {
        return current;
    }
}
