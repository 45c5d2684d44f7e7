package dev.graphkeep.routing;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Estimates how many steps a regular expression compiles to. CEL limits that only after compiling, and RE2/J spells
 * out each repetition, so {@code ((a{1000}){1000}){1000}} would take the heap first.
 */
final class PatternSize {
    static final String TOO_LARGE = "the pattern is too large once its repetitions are written out";

    private static final int MOST_STEPS = 20_000;
    private static final int DEEPEST = 1000;

    /** What matches nothing itself, a counted repetition, quoted text, an escape, a class, or any one character. */
    private static final Pattern TOKEN = Pattern.compile(
            "(?s)(?<empty>\\\\Q\\\\E|\\(\\?[a-zA-Z-]*\\)|[*+?])|\\{(?<least>\\d{1,9})(?:,(?<most>\\d{1,9})?)?}"
                    + "|(?<quoted>\\\\Q.*?(?:\\\\E|\\z))|\\\\[pPx]\\{[^}]*}|\\\\.|\\[\\^?+]?+(?:\\[:\\^?\\w+:]|\\\\.|[^]])*+]|.");

    private PatternSize() {}

    static boolean isTooLarge(String pattern) {
        if (pattern.length() > MOST_STEPS) {
            return true;
        }
        Deque<Long> groupStarts = new ArrayDeque<>();
        long steps = 0;
        long last = 0;
        for (Matcher token = TOKEN.matcher(pattern); steps <= MOST_STEPS && token.find(); ) {
            if (token.group("least") != null) {
                long more = last
                        * Math.max(
                                0, Long.parseLong(requireNonNullElse(token.group("most"), token.group("least"))) - 1);
                steps += more;
                last += more;
            } else if (token.group().equals("(")) {
                groupStarts.push(steps);
            } else if (token.group().equals(")") && !groupStarts.isEmpty()) {
                last = ++steps - groupStarts.pop();
            } else if (token.group("empty") == null) {
                last = 1;
                steps += token.group("quoted") == null ? 1 : token.group().length();
            }
            if (groupStarts.size() > DEEPEST) {
                return true;
            }
        }
        return steps > MOST_STEPS;
    }
}
