package dev.graphkeep.graph.merge;

import dev.graphkeep.document.Sequences;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.jgit.diff.Edit;

/**
 * A run of a sequence's pieces, as the ancestor and each side have it.
 *
 * @param start the index of its first piece in the ancestor
 */
record Stretch<T>(int start, List<T> base, List<T> ours, List<T> theirs) {
    /** One side's pieces, and the edits that make them from the ancestor's. */
    record Edited<T>(List<T> pieces, List<Edit> edits) {}

    private record Made(Edit edit, boolean ours) {}

    /** The pieces to take if at most one side changed them, or both did alike. */
    Optional<List<T>> plainResult() {
        return ours.equals(base) || ours.equals(theirs)
                ? Optional.of(theirs)
                : theirs.equals(base) ? Optional.of(ours) : Optional.empty();
    }

    /** This stretch and the one that follows it, as one. */
    Stretch<T> plus(Stretch<T> next) {
        BinaryOperator<List<T>> both = (first, second) ->
                Stream.concat(first.stream(), second.stream()).toList();
        return new Stretch<>(
                start, both.apply(base, next.base), both.apply(ours, next.ours), both.apply(theirs, next.theirs));
    }

    /** The edits from one sequence to another. Replacing several pieces by as many is an edit for each. */
    static <T> List<Edit> edits(List<T> base, List<T> side) {
        return Sequences.edits(base, side).stream()
                .flatMap(edit -> edit.getLengthA() != edit.getLengthB()
                        ? Stream.of(edit)
                        : IntStream.range(0, edit.getLengthA())
                                .mapToObj(i -> replacement(edit.getBeginA() + i, edit.getBeginB() + i)))
                .toList();
    }

    static Edit replacement(int inBase, int inSide) {
        return new Edit(inBase, inBase + 1, inSide, inSide + 1);
    }

    /**
     * Cuts the whole ancestor into stretches. Edits share one if they overlap, or if {@code together} says so of what
     * lies between them and of whether both only replace a piece.
     */
    static <T> List<Stretch<T>> cut(
            List<T> base, Edited<T> ours, Edited<T> theirs, BiPredicate<List<T>, Boolean> together) {
        List<Made> edits = Stream.concat(
                        ours.edits().stream().map(edit -> new Made(edit, true)),
                        theirs.edits().stream().map(edit -> new Made(edit, false)))
                .sorted(Comparator.<Made>comparingInt(made -> made.edit().getBeginA())
                        .thenComparingInt(made -> made.edit().getEndA()))
                .toList();
        List<Stretch<T>> stretches = new ArrayList<>();
        int done = 0;
        for (int first = 0, next; first < edits.size(); first = next) {
            int start = edits.get(first).edit().getBeginA();
            int end = start;
            boolean replacing = true;
            for (next = first; next < edits.size(); next++) {
                Edit edit = edits.get(next).edit();
                boolean replaces = edit.getLengthA() == 1 && edit.getLengthB() == 1;
                if (next > first
                        && edit.getBeginA() >= end
                        && !together.test(base.subList(end, edit.getBeginA()), replacing && replaces)) {
                    break;
                }
                replacing = edit.getEndA() > end ? replaces : replacing && (replaces || edit.getEndA() < end);
                end = Math.max(end, edit.getEndA());
            }
            List<Made> group = edits.subList(first, next);
            stretches.add(untouched(base, done, start));
            stretches.add(new Stretch<>(
                    start,
                    base.subList(start, end),
                    applied(base, start, end, group, true, ours.pieces()),
                    applied(base, start, end, group, false, theirs.pieces())));
            done = end;
        }
        stretches.add(untouched(base, done, base.size()));
        return stretches;
    }

    private static <T> Stretch<T> untouched(List<T> base, int start, int end) {
        List<T> pieces = base.subList(start, end);
        return new Stretch<>(start, pieces, pieces, pieces);
    }

    /** A stretch of the base as one side has it. */
    private static <T> List<T> applied(List<T> base, int start, int end, List<Made> edits, boolean ours, List<T> side) {
        List<T> pieces = new ArrayList<>();
        int done = start;
        for (Made made : edits) {
            if (made.ours() == ours) {
                pieces.addAll(base.subList(done, made.edit().getBeginA()));
                pieces.addAll(side.subList(made.edit().getBeginB(), made.edit().getEndB()));
                done = made.edit().getEndA();
            }
        }
        pieces.addAll(base.subList(done, end));
        return pieces;
    }
}
