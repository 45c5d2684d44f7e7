package dev.graphkeep.routing;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelMutableAst;
import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.ast.CelMutableExpr;
import dev.cel.common.navigation.CelNavigableMutableAst;
import dev.cel.common.navigation.CelNavigableMutableExpr;
import dev.cel.common.navigation.TraversalOrder;
import dev.cel.runtime.CelEvaluationException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Rewrites a condition's operators, lists, maps and patterns into calls whose names no condition can spell. */
final class CelRewrite {
    static final String CHARGE = "@charge";
    static final String QUOTIENT = "@quotient";
    static final String PATTERN = "@pattern";

    private final CelMutableAst tree;

    /** Each comes after its own parts, so wrapping one leaves those rewritten. */
    private final List<CelMutableExpr> parts;

    private long lastId;

    private CelRewrite(CelAbstractSyntaxTree original) {
        tree = CelMutableAst.fromCelAst(original);
        parts = CelNavigableMutableAst.fromAst(tree)
                .getRoot()
                .allNodes(TraversalOrder.POST_ORDER)
                .map(CelNavigableMutableExpr::expr)
                .toList();
        lastId = parts.stream().mapToLong(CelMutableExpr::id).max().orElse(0);
    }

    static String ownName(Arithmetic operator) {
        return "@" + operator.name().toLowerCase(Locale.ROOT);
    }

    static CelAbstractSyntaxTree withUntypedNumbers(CelAbstractSyntaxTree parsed) {
        CelRewrite rewrite = new CelRewrite(parsed);
        rewrite.parts.forEach(rewrite::untypeNumber);
        return rewrite.tree.toParsedAst();
    }

    /** Throws if a pattern that is spelled out is too large. */
    static CelAbstractSyntaxTree toRun(CelAbstractSyntaxTree checked) throws CelEvaluationException {
        CelRewrite rewrite = new CelRewrite(checked);
        for (CelMutableExpr part : rewrite.parts) {
            switch (part.getKind()) {
                case CALL -> rewrite.call(part.call());
                case LIST -> {
                    if (!part.list().elements().isEmpty()) {
                        rewrite.wrap(CHARGE, part);
                    }
                }
                case MAP -> rewrite.wrap(CHARGE, part);
                default -> rewrite.untypeNumber(part);
            }
        }
        return rewrite.tree.toParsedAst();
    }

    private void untypeNumber(CelMutableExpr part) {
        if (is(part, CelConstant.Kind.DOUBLE_VALUE)
                && Arithmetic.of(part.constant().doubleValue()) instanceof Long whole) {
            part.setConstant(CelConstant.ofValue(whole.longValue()));
        }
        if (is(part, CelConstant.Kind.DOUBLE_VALUE) || is(part, CelConstant.Kind.INT64_VALUE)) {
            wrap("dyn", part);
        }
    }

    private static boolean is(CelMutableExpr part, CelConstant.Kind kind) {
        return part.getKind() == CelExpr.ExprKind.Kind.CONSTANT
                && part.constant().getKind() == kind;
    }

    private void call(CelMutableExpr.CelMutableCall call) throws CelEvaluationException {
        if (call.args().isEmpty()) {
            return;
        }
        CelMutableExpr last = call.args().get(call.args().size() - 1);
        if (call.function().equals("matches")) {
            if (!is(last, CelConstant.Kind.STRING_VALUE)) {
                wrap(PATTERN, last);
            } else if (PatternSize.isTooLarge(last.constant().stringValue())) {
                throw new CelEvaluationException(PatternSize.TOO_LARGE);
            }
        } else if (call.function().equals("int") && isCall(last, ownName(Arithmetic.DIVIDE))) {
            last.call().setFunction(QUOTIENT);
        } else if (!isMacrosResult(call.args().get(0))) {
            Stream.of(Arithmetic.values())
                    .filter(operator -> operator.function().equals(call.function()))
                    .findFirst()
                    .ifPresent(operator -> call.setFunction(ownName(operator)));
        } else if (isCall(last, CHARGE)) {
            // A macro adds to its result with a plus. CEL does that without copying, but only for a list that is
            // spelled out.
            last.setList(last.call().args().get(0).list());
            last.list().elements().forEach(element -> wrap(CHARGE, element));
        }
    }

    private static boolean isCall(CelMutableExpr part, String function) {
        return part.getKind() == CelExpr.ExprKind.Kind.CALL
                && part.call().function().equals(function);
    }

    private static boolean isMacrosResult(CelMutableExpr operand) {
        return operand.getKind() == CelExpr.ExprKind.Kind.IDENT
                && operand.ident().name().startsWith("@");
    }

    /** Makes a part a call of a function on what it was. */
    private void wrap(String function, CelMutableExpr part) {
        CelMutableExpr inner = CelMutableExpr.newInstance(part);
        inner.setId(++lastId);
        part.setCall(CelMutableExpr.CelMutableCall.create(function, inner));
    }
}
