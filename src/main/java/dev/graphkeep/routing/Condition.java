package dev.graphkeep.routing;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelIssue;
import dev.cel.common.CelValidationException;
import dev.cel.common.types.CelKind;
import dev.cel.common.values.NullValue;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelRuntime;
import dev.graphkeep.document.Text;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A CEL expression over {@code document} and {@code metadata}, compiled once. One that does not compile fails each
 * test.
 */
final class Condition {

    /** Soft values keep what a save has just checked for the view that follows, and whatever any view still holds. */
    private static final LoadingCache<String, Condition> COMPILED =
            Caffeine.newBuilder().executor(Runnable::run).softValues().build(Condition::compile);

    private final CelRuntime.@Nullable Program program;
    private final String flaw;

    private Condition(CelRuntime.@Nullable Program program, String flaw) {
        this.program = program;
        this.flaw = flaw;
    }

    /** The condition could not say yes or no. */
    static final class Undecided extends Exception {
        Undecided(String reason) {
            super(reason, null, false, false);
        }
    }

    static Condition of(String text) {
        return requireNonNull(COMPILED.get(text));
    }

    private static Condition compile(String text) {
        try {
            CelAbstractSyntaxTree tree = CelDialect.check(text);
            return Set.of(CelKind.BOOL, CelKind.DYN)
                            .contains(tree.getResultType().kind())
                    ? new Condition(CelDialect.program(tree), "")
                    : new Condition(
                            null,
                            "it gives a " + tree.getResultType().name() + " and not a boolean, at line 1, column 1");
        } catch (CelValidationException e) {
            CelIssue first = e.getErrors().get(0);
            return new Condition(
                    null,
                    (first.getMessage().contains("input '<EOF>'")
                                    ? "it ends too soon"
                                    : Text.oneLine(first.getMessage()))
                            + " at line "
                            + Math.max(1, first.getSourceLocation().getLine()) + ", column "
                            + Math.max(1, first.getSourceLocation().getColumn() + 1));
        } catch (CelEvaluationException e) {
            return new Condition(null, Text.oneLine(String.valueOf(e.getMessage())));
        }
    }

    /** Why it does not compile, if it does not. */
    Optional<String> flaw() {
        return program == null ? Optional.of(flaw) : Optional.empty();
    }

    boolean test(Map<String, Object> variables) throws Undecided {
        if (program == null) {
            throw new Undecided("it does not compile: " + flaw);
        }
        try {
            if (CelDialect.evaluate(program, variables) instanceof Boolean answer) {
                return answer;
            }
        } catch (CelEvaluationException | IllegalArgumentException | ClassCastException e) {
            throw new Undecided(Text.oneLine(String.valueOf(e.getMessage())));
        }
        throw new Undecided("it did not give a boolean");
    }

    /** A JSON value as CEL takes it. */
    static Object value(JsonNode json) {
        return switch (json.getNodeType()) {
            case OBJECT ->
                json.propertyStream().collect(Collectors.toMap(Map.Entry::getKey, field -> value(field.getValue())));
            case ARRAY -> json.valueStream().map(Condition::value).toList();
            case STRING -> json.asText();
            case BOOLEAN -> json.asBoolean();
            case NUMBER -> Arithmetic.of(json);
            default -> NullValue.NULL_VALUE;
        };
    }
}
