package dev.graphkeep.routing;

import com.google.errorprone.annotations.Immutable;
import dev.cel.bundle.Cel;
import dev.cel.bundle.CelBuilder;
import dev.cel.bundle.CelFactory;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelFunctionDecl;
import dev.cel.common.CelIssue;
import dev.cel.common.CelOptions;
import dev.cel.common.CelOverloadDecl;
import dev.cel.common.CelValidationException;
import dev.cel.common.CelValidationResult;
import dev.cel.common.types.CelType;
import dev.cel.common.types.SimpleType;
import dev.cel.common.types.TypeParamType;
import dev.cel.parser.CelStandardMacro;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelFunctionBinding;
import dev.cel.runtime.CelRuntime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * CEL with {@link Arithmetic} and a {@link MemoryBudget}. A condition is checked as it was written, so that errors
 * speak
 * of that. It runs as {@link CelRewrite} has it.
 */
final class CelDialect {

    private static final ThreadLocal<MemoryBudget> BUDGET = new ThreadLocal<>();

    private static final Cel CHECKER = standard()
            .addFunctionDeclarations(Stream.of(Arithmetic.values())
                    .map(CelDialect::mixedOverloads)
                    .toList())
            .build();

    private static final Cel RUNNER = runner();

    private CelDialect() {}

    private static CelBuilder standard() {
        return CelFactory.plannerCelBuilder()
                .setOptions(CelOptions.current()
                        .enableHeterogeneousNumericComparisons(true)
                        .comprehensionMaxIterations(10_000)
                        .maxExpressionCodePointSize(10_000)
                        .maxRegexProgramSize(1000)
                        .build())
                .setStandardMacros(CelStandardMacro.STANDARD_MACROS)
                .addVar("document", SimpleType.DYN)
                .addVar("metadata", SimpleType.DYN);
    }

    private static CelFunctionDecl mixedOverloads(Arithmetic operator) {
        List<List<CelType>> operands = new ArrayList<>(
                List.of(List.of(SimpleType.INT, SimpleType.DOUBLE), List.of(SimpleType.DOUBLE, SimpleType.INT)));
        if (operator == Arithmetic.REMAINDER) {
            operands.add(List.of(SimpleType.DOUBLE, SimpleType.DOUBLE));
        }
        return CelFunctionDecl.newFunctionDeclaration(
                operator.function(),
                operands.stream()
                        .map(types -> CelOverloadDecl.newGlobalOverload(
                                operator + "_" + types.get(0).name() + "_"
                                        + types.get(1).name(),
                                SimpleType.DYN,
                                types))
                        .toList());
    }

    private static Cel runner() {
        Cel plain = standard()
                .addVar("a", SimpleType.DYN)
                .addVar("b", SimpleType.DYN)
                .build();
        TypeParamType any = TypeParamType.create("T");
        CelBuilder builder = standard()
                .addFunctionDeclarations(CelFunctionDecl.newFunctionDeclaration(
                        CelRewrite.CHARGE, CelOverloadDecl.newGlobalOverload(CelRewrite.CHARGE, any, any)))
                .addFunctionBindings(CelFunctionBinding.from(
                        CelRewrite.CHARGE, Object.class, value -> BUDGET.get().charge(value)));
        builder.addFunctionDeclarations(CelFunctionDecl.newFunctionDeclaration(
                        CelRewrite.PATTERN, CelOverloadDecl.newGlobalOverload(CelRewrite.PATTERN, any, any)))
                .addFunctionBindings(
                        CelFunctionBinding.from(CelRewrite.PATTERN, Object.class, CelDialect::checkedPattern));
        for (Arithmetic operator : Arithmetic.values()) {
            addOperator(
                    builder,
                    CelRewrite.ownName(operator),
                    operator::apply,
                    program(plain, "a " + operator.symbol() + " b"));
        }
        addOperator(builder, CelRewrite.QUOTIENT, Arithmetic::quotient, program(plain, "a / b"));
        return builder.build();
    }

    @Immutable
    private interface OnNumbers {
        Number apply(Number a, Number b) throws CelEvaluationException;
    }

    private static void addOperator(
            CelBuilder builder, String name, OnNumbers onNumbers, CelRuntime.Program otherwise) {
        builder.addFunctionDeclarations(CelFunctionDecl.newFunctionDeclaration(
                        name, CelOverloadDecl.newGlobalOverload(name, SimpleType.DYN, SimpleType.DYN, SimpleType.DYN)))
                .addFunctionBindings(CelFunctionBinding.from(
                        name,
                        Object.class,
                        Object.class,
                        (a, b) -> Arithmetic.isNumber(a) && Arithmetic.isNumber(b)
                                ? onNumbers.apply((Number) a, (Number) b)
                                : BUDGET.get().charge(otherwise.eval(Map.of("a", a, "b", b)))));
    }

    private static Object checkedPattern(Object pattern) throws CelEvaluationException {
        if (pattern instanceof String text && PatternSize.isTooLarge(text)) {
            throw new CelEvaluationException(PatternSize.TOO_LARGE);
        }
        return pattern;
    }

    private static CelRuntime.Program program(Cel cel, String text) {
        try {
            return cel.createProgram(cel.compile(text).getAst());
        } catch (CelValidationException | CelEvaluationException e) {
            throw new IllegalStateException("CEL has every arithmetic operator", e);
        }
    }

    /** CEL's checker keeps whole numbers and fractions apart. Where that is its objection, literals count as either. */
    static CelAbstractSyntaxTree check(String text) throws CelValidationException {
        CelAbstractSyntaxTree parsed = CHECKER.parse(text).getAst();
        CelValidationResult checked = CHECKER.check(parsed);
        boolean onlyNumbers = checked.hasError()
                && checked.getErrors().stream()
                        .map(CelIssue::getMessage)
                        .allMatch(message -> message.contains("double") && message.matches(".*\\b(int|list)\\b.*"));
        if (!onlyNumbers) {
            return checked.getAst();
        }
        CelValidationResult lenient = CHECKER.check(CelRewrite.withUntypedNumbers(parsed));
        return lenient.hasError() ? checked.getAst() : lenient.getAst();
    }

    static CelRuntime.Program program(CelAbstractSyntaxTree checked)
            throws CelValidationException, CelEvaluationException {
        return RUNNER.createProgram(RUNNER.check(CelRewrite.toRun(checked)).getAst());
    }

    static Object evaluate(CelRuntime.Program program, Map<String, Object> variables) throws CelEvaluationException {
        BUDGET.set(new MemoryBudget(variables));
        try {
            return program.eval(variables);
        } finally {
            BUDGET.remove();
        }
    }
}
