package dev.graphkeep.graph.merge;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Merges text by line, and prose whose lines collide by word, where the two edits are clearly apart. */
final class TextMerge {
    /** How many untouched words must lie between two edits on one line. */
    private static final int WORDS_APART = 3;

    private static final Pattern LINE = Pattern.compile("[^\n]*\n|[^\n]+");
    private static final Pattern WORD_OR_BLANK = Pattern.compile("\\S+|\n|[^\\S\n]+");
    private static final Pattern PROSE_WORD = Pattern.compile(
            "[(\"'*_\\p{Pi}]*+[\\p{L}\\p{M}\\p{N}][\\p{L}\\p{M}\\p{N}'\\p{Pf}-]*+[.,:;!?)\"*_]*+|[-*#]++");

    private TextMerge() {}

    static PartialMerge of(String base, String ours, String theirs) {
        // With a newline added, the last line is the same line whether or not another has come after it.
        String end = Stream.of(base, ours, theirs).allMatch(text -> text.endsWith("\n")) ? "" : "\n";
        List<PartialMerge.Part> parts = new ArrayList<>();
        for (Stretch<String> lines : SharedEdits.joined(cut(
                LINE, (between, replacing) -> between.isEmpty() && !replacing, base + end, ours + end, theirs + end))) {
            PartialMerge.Part part = part(lines);
            parts.addAll(part.isHunk() && !SharedEdits.areIn(lines) ? byWord(part) : List.of(part));
        }
        List<PartialMerge.Part> joined = joinTouchingHunks(parts);
        if (!end.isEmpty()) {
            dropLastNewline(joined, joined.size() - 1);
        }
        return PartialMerge.ofText(joined);
    }

    /**
     * If a side has nothing in the last hunk, the newline before that hunk moves into it. Returns whether there was one
     * to drop.
     */
    private static boolean dropLastNewline(List<PartialMerge.Part> parts, int last) {
        if (last < 0) {
            return false;
        }
        PartialMerge.Part part = parts.get(last);
        if (!part.isHunk() && part.ours().asText().isEmpty()) {
            return dropLastNewline(parts, last - 1);
        }
        boolean moves = part.isHunk()
                && Stream.of(Versions.Side.values())
                        .anyMatch(side -> part.of(side).asText().isEmpty())
                && dropLastNewline(parts, last - 1);
        UnaryOperator<JsonNode> cut = text -> text.asText().isEmpty()
                ? text
                : TextNode.valueOf((moves ? "\n" : "") + text.asText().replaceFirst("\n\\z", ""));
        parts.set(
                last,
                new PartialMerge.Part(
                        cut.apply(part.base()), cut.apply(part.ours()), cut.apply(part.theirs()), part.isHunk()));
        return true;
    }

    /** Whole lines are easier to judge, so a hunk stays whole unless its words tell more. */
    private static List<PartialMerge.Part> byWord(PartialMerge.Part hunk) {
        if (!Stream.of(hunk.base(), hunk.ours(), hunk.theirs())
                .map(JsonNode::asText)
                .allMatch(TextMerge::isProse)) {
            return List.of(hunk);
        }
        PartialMerge words = PartialMerge.ofText(cut(
                        WORD_OR_BLANK,
                        (between, replacing) -> !between.contains("\n")
                                && between.stream()
                                                .filter(piece -> !piece.isBlank())
                                                .limit(WORDS_APART)
                                                .count()
                                        < WORDS_APART,
                        hunk.base().asText(),
                        hunk.ours().asText(),
                        hunk.theirs().asText())
                .stream()
                .map(TextMerge::part)
                .toList());
        // Across lines, like words may be paired wrongly, and settling such hunks apart could repeat or lose a line.
        boolean oneLine = Stream.of(hunk.base(), hunk.ours(), hunk.theirs())
                .allMatch(text -> text.asText().lines().count() == 1);
        return words.hunks().isEmpty() || (oneLine && words.isFinerThanWhole()) ? words.parts() : List.of(hunk);
    }

    /** Mostly plain words. Two edits to one line of code or data can each be right and together be wrong. */
    private static boolean isProse(String text) {
        List<String> words = split(WORD_OR_BLANK, text).stream()
                .filter(piece -> !piece.isBlank())
                .toList();
        return words.stream().filter(PROSE_WORD.asMatchPredicate()).count() * 5 >= words.size() * 4L;
    }

    private static List<Stretch<String>> cut(
            Pattern piece, BiPredicate<List<String>, Boolean> together, String base, String ours, String theirs) {
        List<String> before = split(piece, base);
        Function<List<String>, Stretch.Edited<String>> edited =
                side -> new Stretch.Edited<>(side, Stretch.edits(before, side));
        return Stretch.cut(before, edited.apply(split(piece, ours)), edited.apply(split(piece, theirs)), together);
    }

    private static PartialMerge.Part part(Stretch<String> stretch) {
        return stretch.plainResult()
                .map(result -> PartialMerge.Part.merged(text(stretch.base()), text(result)))
                .orElseGet(() -> new PartialMerge.Part(
                        text(stretch.base()), text(stretch.ours()), text(stretch.theirs()), true));
    }

    private static List<PartialMerge.Part> joinTouchingHunks(List<PartialMerge.Part> parts) {
        List<PartialMerge.Part> joined = new ArrayList<>();
        List<PartialMerge.Part> run = new ArrayList<>();
        Runnable endRun = () -> {
            Function<Versions.Side, JsonNode> whole = side ->
                    text(run.stream().map(hunk -> hunk.of(side).asText()).toList());
            if (!run.isEmpty()) {
                joined.add(new PartialMerge.Part(
                        whole.apply(Versions.Side.BASE),
                        whole.apply(Versions.Side.OURS),
                        whole.apply(Versions.Side.THEIRS),
                        true));
            }
            run.clear();
        };
        for (PartialMerge.Part part : parts) {
            if (part.isHunk()) {
                run.add(part);
            } else if (!part.base().asText().isEmpty() || !part.ours().asText().isEmpty()) {
                endRun.run();
                joined.add(part);
            }
        }
        endRun.run();
        return joined;
    }

    private static List<String> split(Pattern piece, String text) {
        return piece.matcher(text).results().map(match -> match.group()).toList();
    }

    private static JsonNode text(List<String> pieces) {
        return TextNode.valueOf(String.join("", pieces));
    }
}
