package dev.graphkeep.document;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.function.Function;
import org.eclipse.jgit.diff.Edit;
import org.eclipse.jgit.diff.HistogramDiff;
import org.eclipse.jgit.diff.Sequence;
import org.eclipse.jgit.diff.SequenceComparator;

/** Compares lists by their elements' equality. */
public final class Sequences {
    /** Beyond this many elements the diff gives up on repetitive stretches, where it would take quadratic time. */
    private static final int MOST_FOR_FULL_DIFF = 20_000;

    private Sequences() {}

    /** The edits that make one list from another. */
    public static <T> List<Edit> edits(List<T> from, List<T> to) {
        HistogramDiff diff = new HistogramDiff();
        if (from.size() + to.size() > MOST_FOR_FULL_DIFF) {
            diff.setFallbackAlgorithm(null);
        }
        return diff.diff(new ByEquality<T>(), new Elements<>(from), new Elements<>(to));
    }

    /**
     * For each element of a JSON list, the index of the one in an older list that it is a version of, or -1. That is
     * one with the same id, or an equal one, or one that it replaced.
     */
    public static int[] counterparts(JsonNode from, JsonNode to) {
        Function<JsonNode, List<String>> keys = list -> list.valueStream()
                .map(element -> element.path("id").isValueNode()
                        ? "id " + element.get("id").asText()
                        : "hash " + Json.hash(element))
                .toList();
        List<String> before = keys.apply(from);
        List<String> after = keys.apply(to);
        int[] found = new int[to.size()];
        int done = 0;
        int shift = 0;
        for (Edit edit : edits(before, after)) {
            for (int i = done; i < edit.getEndB(); i++) {
                found[i] = i + shift < edit.getEndA() ? i + shift : -1;
            }
            done = edit.getEndB();
            shift = edit.getEndA() - edit.getEndB();
        }
        for (int i = done; i < found.length; i++) {
            found[i] = i + shift;
        }
        return found;
    }

    private static final class Elements<T> extends Sequence {
        private final List<T> list;

        Elements(List<T> list) {
            this.list = list;
        }

        @Override
        public int size() {
            return list.size();
        }
    }

    private static final class ByEquality<T> extends SequenceComparator<Elements<T>> {
        @Override
        public boolean equals(Elements<T> a, int i, Elements<T> b, int j) {
            return a.list.get(i).equals(b.list.get(j));
        }

        @Override
        public int hash(Elements<T> elements, int i) {
            return elements.list.get(i).hashCode();
        }
    }
}
