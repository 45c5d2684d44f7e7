package dev.graphkeep.graph;

import java.util.List;
import java.util.stream.Collectors;

/** A graph is well formed but breaks a rule. Every problem that was found is listed. */
public final class InvalidGraphException extends RuntimeException {
    private static final int NAMED_IN_MESSAGE = 3;

    private final transient List<Problem> problems;

    public InvalidGraphException(List<Problem> problems) {
        super(problems.stream().limit(NAMED_IN_MESSAGE).map(Problem::message).collect(Collectors.joining("; "))
                + (problems.size() > NAMED_IN_MESSAGE
                        ? "; and " + (problems.size() - NAMED_IN_MESSAGE) + " more"
                        : ""));
        this.problems = List.copyOf(problems);
    }

    public static void throwIfAny(List<Problem> problems) {
        if (!problems.isEmpty()) {
            throw new InvalidGraphException(problems);
        }
    }

    public List<Problem> problems() {
        return problems;
    }
}
