package dev.graphkeep.graph.merge;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.eclipse.jgit.diff.Edit;
import org.eclipse.jgit.diff.HistogramDiff;
import org.eclipse.jgit.diff.Sequence;
import org.eclipse.jgit.diff.SequenceComparator;

/** Merges text by line, and prose whose lines collide by word, where the two edits are clearly apart. */
final class TextMerge {
    /** How many untouched words must lie between two edits on one line. */
    private static final int WORDS_APART = 3;

    /** Beyond this many pieces the diff gives up on repetitive stretches, where it would take quadratic time. */
    private static final int MOST_FOR_FULL_DIFF = 20_000;

    private static final Pattern LINE = Pattern.compile("[^\n]*\n|[^\n]+");
    private static final Pattern WORD_OR_BLANK = Pattern.compile("\\S+|\n|[^\\S\n]+");
    private static final Pattern PROSE_WORD = Pattern.compile(
            "[(\"'*_\\p{Pi}]*+[\\p{L}\\p{M}\\p{N}][\\p{L}\\p{M}\\p{N}'\\p{Pf}-]*+[.,:;!?)\"*_]*+|[-*#]++");

    private TextMerge() {}

    /** Settles a stretch that both sides changed, if it can. */
    private interface Collision {
        Optional<String> settle(String base, String ours, String theirs);
    }

    /** An edit, and the pieces of the side that made it. */
    private record Made(Edit edit, boolean ours, List<String> pieces) {}

    static Optional<String> merge(String base, String ours, String theirs) {
        return merge(LINE, between -> !between.isEmpty(), TextMerge::byWord, base, ours, theirs);
    }

    private static Optional<String> byWord(String base, String ours, String theirs) {
        if (!Stream.of(base, ours, theirs).allMatch(TextMerge::isProse)) {
            return Optional.empty();
        }
        return merge(
                WORD_OR_BLANK,
                between -> between.contains("\n")
                        || between.stream()
                                        .filter(piece -> !piece.isBlank())
                                        .limit(WORDS_APART)
                                        .count()
                                == WORDS_APART,
                (b, o, t) -> Optional.empty(),
                base,
                ours,
                theirs);
    }

    /** Mostly plain words. Two edits to one line of code or data can each be right and together be wrong. */
    private static boolean isProse(String text) {
        List<String> words = split(WORD_OR_BLANK, text).stream()
                .filter(piece -> !piece.isBlank())
                .toList();
        return words.stream().filter(PROSE_WORD.asMatchPredicate()).count() * 5 >= words.size() * 4L;
    }

    private static Optional<String> merge(
            Pattern piece,
            Predicate<List<String>> apart,
            Collision collision,
            String baseText,
            String ours,
            String theirs) {
        List<String> base = split(piece, baseText);
        List<Made> edits = Stream.concat(
                        edits(base, split(piece, ours), true), edits(base, split(piece, theirs), false))
                .sorted(Comparator.comparingInt(made -> made.edit().getBeginA()))
                .toList();
        StringBuilder merged = new StringBuilder();
        int done = 0;
        for (int first = 0, next; first < edits.size(); first = next) {
            int start = edits.get(first).edit().getBeginA();
            int end = edits.get(first).edit().getEndA();
            for (next = first + 1;
                    next < edits.size()
                            && (edits.get(next).edit().getBeginA() < end
                                    || !apart.test(base.subList(
                                            end, edits.get(next).edit().getBeginA())));
                    next++) {
                end = Math.max(end, edits.get(next).edit().getEndA());
            }
            String was = join(base, start, end);
            String mine = applied(base, start, end, edits.subList(first, next), true);
            String other = applied(base, start, end, edits.subList(first, next), false);
            Optional<String> stretch = mine.equals(was) || mine.equals(other)
                    ? Optional.of(other)
                    : other.equals(was) ? Optional.of(mine) : collision.settle(was, mine, other);
            if (stretch.isEmpty()) {
                return Optional.empty();
            }
            merged.append(join(base, done, start)).append(stretch.get());
            done = end;
        }
        return Optional.of(merged.append(join(base, done, base.size())).toString());
    }

    /** A stretch of the base as one side has it. */
    private static String applied(List<String> base, int start, int end, List<Made> edits, boolean ours) {
        StringBuilder text = new StringBuilder();
        int done = start;
        for (Made made : edits) {
            if (made.ours() == ours) {
                text.append(join(base, done, made.edit().getBeginA()))
                        .append(join(
                                made.pieces(),
                                made.edit().getBeginB(),
                                made.edit().getEndB()));
                done = made.edit().getEndA();
            }
        }
        return text.append(join(base, done, end)).toString();
    }

    private static Stream<Made> edits(List<String> base, List<String> side, boolean ours) {
        HistogramDiff diff = new HistogramDiff();
        if (base.size() + side.size() > MOST_FOR_FULL_DIFF) {
            diff.setFallbackAlgorithm(null);
        }
        return diff.diff(new ByText(), new Pieces(base), new Pieces(side)).stream()
                .map(edit -> new Made(edit, ours, side));
    }

    private static List<String> split(Pattern piece, String text) {
        return piece.matcher(text).results().map(match -> match.group()).toList();
    }

    private static String join(List<String> pieces, int start, int end) {
        return String.join("", pieces.subList(start, end));
    }

    private static final class Pieces extends Sequence {
        private final List<String> list;

        Pieces(List<String> list) {
            this.list = list;
        }

        @Override
        public int size() {
            return list.size();
        }
    }

    private static final class ByText extends SequenceComparator<Pieces> {
        @Override
        public boolean equals(Pieces a, int i, Pieces b, int j) {
            return a.list.get(i).equals(b.list.get(j));
        }

        @Override
        public int hash(Pieces pieces, int i) {
            return pieces.list.get(i).hashCode();
        }
    }
}
