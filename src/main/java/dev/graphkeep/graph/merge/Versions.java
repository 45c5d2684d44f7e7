package dev.graphkeep.graph.merge;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One thing as the common ancestor and the two sides have it. Null stands for absent. */
public record Versions(
        @Nullable JsonNode base,
        @Nullable JsonNode ours,
        @Nullable JsonNode theirs) {
    /** One of the three. */
    public enum Side {
        BASE,
        OURS,
        THEIRS;

        String key() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public @Nullable JsonNode get(Side side) {
        return switch (side) {
            case BASE -> base;
            case OURS -> ours;
            case THEIRS -> theirs;
        };
    }

    Versions map(Function<JsonNode, @Nullable JsonNode> part) {
        return new Versions(
                base == null ? null : part.apply(base),
                ours == null ? null : part.apply(ours),
                theirs == null ? null : part.apply(theirs));
    }

    /** Whether both sides have a value of that kind, and the ancestor has one too or none. */
    boolean areAll(Predicate<JsonNode> kind) {
        return ours != null
                && theirs != null
                && kind.test(ours)
                && kind.test(theirs)
                && (base == null || kind.test(base));
    }

    /** The side to take if at most one changed it, or both did alike. */
    Optional<Side> plainWinner() {
        return Json.same(base, ours) || Json.same(ours, theirs)
                ? Optional.of(Side.THEIRS)
                : Json.same(base, theirs) ? Optional.of(Side.OURS) : Optional.empty();
    }
}
