package dev.graphkeep.routing;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cel.runtime.CelEvaluationException;
import java.util.function.DoubleBinaryOperator;
import java.util.function.LongBinaryOperator;

/**
 * A condition's arithmetic. JSON has one kind of number, and CEL has two that do not mix. Here a whole number is a
 * {@code Long} however it was spelled, so that it stays exact, and any other is a {@code Double}.
 */
enum Arithmetic {
    ADD("+", Math::addExact, (a, b) -> a + b),
    SUBTRACT("-", Math::subtractExact, (a, b) -> a - b),
    MULTIPLY("*", Math::multiplyExact, (a, b) -> a * b),
    DIVIDE("/", Arithmetic::divideExact, (a, b) -> a / b),
    REMAINDER("%", (a, b) -> a % b, (a, b) -> a % b);

    private final String symbol;

    @SuppressWarnings("ImmutableEnumChecker") // A function with no state.
    private final LongBinaryOperator exact;

    @SuppressWarnings("ImmutableEnumChecker") // A function with no state.
    private final DoubleBinaryOperator approximate;

    Arithmetic(String symbol, LongBinaryOperator exact, DoubleBinaryOperator approximate) {
        this.symbol = symbol;
        this.exact = exact;
        this.approximate = approximate;
    }

    private static long divideExact(long a, long b) {
        if (a % b != 0) {
            throw new ArithmeticException();
        }
        return b == -1 ? Math.negateExact(a) : a / b;
    }

    String symbol() {
        return symbol;
    }

    /** CEL's name for the operator. */
    String function() {
        return "_" + symbol + "_";
    }

    static boolean isNumber(Object value) {
        return value instanceof Long || value instanceof Double;
    }

    static Number of(JsonNode number) {
        if (number.isIntegralNumber() && number.canConvertToLong()) {
            return number.asLong();
        }
        double near = number.asDouble();
        // From 2^53 on, a double no longer has every whole number.
        if (Math.abs(near) >= 0x1p53
                && Math.abs(near) < 0x1p63
                && number.decimalValue().stripTrailingZeros().scale() <= 0) {
            return number.decimalValue().longValue();
        }
        return of(near);
    }

    static Number of(double value) {
        return value == Math.rint(value) && Math.abs(value) < 0x1p63 ? (Number) (long) value : (Number) value;
    }

    /** The whole part of a quotient, which is exact even where the quotient itself has too many digits. */
    static Number quotient(Number a, Number b) throws CelEvaluationException {
        Number quotient = DIVIDE.apply(a, b);
        return a instanceof Long x && b instanceof Long y && y != -1 ? (Number) (x / y) : quotient;
    }

    Number apply(Number left, Number right) throws CelEvaluationException {
        Number a = left instanceof Double value ? of(value) : left;
        Number b = right instanceof Double value ? of(value) : right;
        if ((this == DIVIDE || this == REMAINDER) && b.doubleValue() == 0) {
            throw new CelEvaluationException("it divides by zero");
        }
        try {
            if (a instanceof Long x && b instanceof Long y) {
                return exact.applyAsLong(x, y);
            }
        } catch (ArithmeticException e) {
            // The result is no whole number of 64 bits.
        }
        double result = approximate.applyAsDouble(a.doubleValue(), b.doubleValue());
        if (!Double.isFinite(result)) {
            throw new CelEvaluationException("the result of " + symbol + " is too large");
        }
        return of(result);
    }
}
