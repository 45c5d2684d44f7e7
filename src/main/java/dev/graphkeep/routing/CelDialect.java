package dev.graphkeep.routing;

import dev.cel.bundle.Cel;
import dev.cel.bundle.CelBuilder;
import dev.cel.bundle.CelFactory;
import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelFunctionDecl;
import dev.cel.common.CelMutableAst;
import dev.cel.common.CelOptions;
import dev.cel.common.CelOverloadDecl;
import dev.cel.common.CelValidationException;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.ast.CelMutableExpr;
import dev.cel.common.navigation.CelNavigableMutableAst;
import dev.cel.common.navigation.CelNavigableMutableExpr;
import dev.cel.common.types.CelType;
import dev.cel.common.types.SimpleType;
import dev.cel.common.types.TypeParamType;
import dev.cel.parser.CelStandardMacro;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelFunctionBinding;
import dev.cel.runtime.CelRuntime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * CEL with {@link Arithmetic} and a {@link MemoryBudget}. A condition is checked as it was written, so that errors speak
 * of that. Its operators, lists and maps are then rewritten into calls whose names no condition can spell.
 */
final class CelDialect {
    private static final String CHARGE = "@charge";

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
                        CHARGE, CelOverloadDecl.newGlobalOverload(CHARGE, any, any)))
                .addFunctionBindings(CelFunctionBinding.from(
                        CHARGE, Object.class, value -> BUDGET.get().charge(value)));
        for (Arithmetic operator : Arithmetic.values()) {
            String name = ownName(operator);
            CelRuntime.Program standard = program(plain, "a " + operator.symbol() + " b");
            builder.addFunctionDeclarations(CelFunctionDecl.newFunctionDeclaration(
                            name,
                            CelOverloadDecl.newGlobalOverload(name, SimpleType.DYN, SimpleType.DYN, SimpleType.DYN)))
                    .addFunctionBindings(CelFunctionBinding.from(
                            name,
                            Object.class,
                            Object.class,
                            (a, b) -> Arithmetic.isNumber(a) && Arithmetic.isNumber(b)
                                    ? operator.apply((Number) a, (Number) b)
                                    : BUDGET.get().charge(standard.eval(Map.of("a", a, "b", b)))));
        }
        return builder.build();
    }

    private static CelRuntime.Program program(Cel cel, String text) {
        try {
            return cel.createProgram(cel.compile(text).getAst());
        } catch (CelValidationException | CelEvaluationException e) {
            throw new IllegalStateException("CEL has every arithmetic operator", e);
        }
    }

    private static String ownName(Arithmetic operator) {
        return "@" + operator.name().toLowerCase(Locale.ROOT);
    }

    static CelAbstractSyntaxTree check(String text) throws CelValidationException {
        return CHECKER.compile(text).getAst();
    }

    static CelRuntime.Program program(CelAbstractSyntaxTree checked)
            throws CelValidationException, CelEvaluationException {
        CelMutableAst tree = CelMutableAst.fromCelAst(checked);
        List<CelMutableExpr> parts = CelNavigableMutableAst.fromAst(tree)
                .getRoot()
                .allNodes()
                .map(CelNavigableMutableExpr::expr)
                .toList();
        long id = parts.stream().mapToLong(CelMutableExpr::id).max().orElse(0);
        for (CelMutableExpr part : parts) {
            switch (part.getKind()) {
                case CALL -> rename(part.call());
                case LIST -> {
                    if (!part.list().elements().isEmpty()) {
                        part.setCall(
                                CelMutableExpr.CelMutableCall.create(CHARGE, CelMutableExpr.ofList(++id, part.list())));
                    }
                }
                case MAP ->
                    part.setCall(CelMutableExpr.CelMutableCall.create(CHARGE, CelMutableExpr.ofMap(++id, part.map())));
                default -> {}
            }
        }
        return RUNNER.createProgram(RUNNER.check(tree.toParsedAst()).getAst());
    }

    /**
     * A macro adds to its result with a plus. That is left to CEL, which does it without copying; each element is
     * charged.
     */
    private static void rename(CelMutableExpr.CelMutableCall call) {
        for (Arithmetic operator : Arithmetic.values()) {
            if (call.function().equals(operator.function())
                    && !isMacrosResult(call.args().get(0))) {
                call.setFunction(ownName(operator));
            }
        }
    }

    private static boolean isMacrosResult(CelMutableExpr operand) {
        return operand.getKind() == CelExpr.ExprKind.Kind.IDENT
                && operand.ident().name().startsWith("@");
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
