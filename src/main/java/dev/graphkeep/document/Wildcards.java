package dev.graphkeep.document;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Patterns for names, in which {@code *} is any text. One that starts with {@code !} leaves names out. */
public final class Wildcards {
    private Wildcards() {}

    /** The names that some patterns take. With none that take any, that is every name not left out. */
    public static Predicate<String> matching(List<String> patterns) {
        List<String> taken =
                patterns.stream().filter(pattern -> !pattern.startsWith("!")).toList();
        Predicate<String> left = anyOf(patterns.stream()
                .filter(pattern -> pattern.startsWith("!"))
                .map(pattern -> pattern.substring(1))
                .toList());
        return taken.isEmpty() ? left.negate() : anyOf(taken).and(left.negate());
    }

    private static Predicate<String> anyOf(List<String> globs) {
        return globs.stream()
                .map(glob -> Pattern.compile(
                                Arrays.stream(glob.split("\\*", -1))
                                        .map(Pattern::quote)
                                        .collect(Collectors.joining(".*")),
                                Pattern.DOTALL)
                        .asMatchPredicate())
                .reduce(id -> false, Predicate::or);
    }
}
