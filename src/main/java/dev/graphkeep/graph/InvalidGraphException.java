package dev.graphkeep.graph;

import dev.graphkeep.document.Text;
import java.util.List;

/** A graph is well formed but breaks a rule. Every problem that was found is listed. */
public final class InvalidGraphException extends RuntimeException {
    private static final int NAMED_IN_MESSAGE = 3;

    private final transient List<Problem> problems;

    public InvalidGraphException(List<Problem> problems) {
        super(Text.abridge(problems.stream().map(Problem::message).toList(), NAMED_IN_MESSAGE));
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
