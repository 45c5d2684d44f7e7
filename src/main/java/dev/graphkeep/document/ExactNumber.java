package dev.graphkeep.document;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NumericNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** A number that remembers its digits, so that it is written back as it was read, whatever its size. */
final class ExactNumber extends NumericNode {
    private final String literal;
    private final String source;
    private final boolean textToPython;

    /**
     * @param literal the number as JSON writes it
     * @param source the number as its author wrote it, which YAML lets differ ({@code 0x1F}, {@code 010})
     */
    private ExactNumber(String literal, String source, boolean textToPython) {
        this.literal = literal;
        this.source = source;
        this.textToPython = textToPython;
    }

    /** For a spelling that JSON does not have. */
    static JsonNode asSpelled(String literal) {
        return new ExactNumber(literal, literal, false);
    }

    /** A number that YAML had with no tag, marked if {@link YamlOfPython} takes it for text. */
    static JsonNode untagged(JsonNode value) {
        return value instanceof ExactNumber number && !YamlOfPython.isNumber(number.source)
                ? new ExactNumber(number.literal, number.source, true)
                : value;
    }

    boolean isTextToPython() {
        return textToPython;
    }

    static JsonNode of(String literal, String source) {
        if (literal.length() > 18 || !isWhole(literal) || literal.equals("-0") || !literal.equals(source)) {
            return new ExactNumber(literal, source, false);
        }
        long value = Long.parseLong(literal);
        return value == (int) value ? IntNode.valueOf((int) value) : LongNode.valueOf(value);
    }

    private static boolean isWhole(String literal) {
        return literal.indexOf('.') < 0 && literal.indexOf('e') < 0 && literal.indexOf('E') < 0;
    }

    /**
     * One spelling for each value: its significant digits and a power of ten. Working on the text keeps this linear,
     * where {@link BigDecimal} is quadratic in the digits and overflows on a large exponent.
     */
    static String canonical(String literal) {
        int e = Math.max(literal.indexOf('e'), literal.indexOf('E'));
        String mantissa = e < 0 ? literal : literal.substring(0, e);
        if (e >= 0 && literal.length() - e > 18) {
            return literal;
        }
        long exponent = e < 0 ? 0 : Long.parseLong(literal.substring(e + 1));
        int point = mantissa.indexOf('.');
        exponent -= point < 0 ? 0 : mantissa.length() - point - 1;
        String digits = mantissa.replace(".", "").replace("-", "");
        int start = 0;
        int end = digits.length();
        while (start < end && digits.charAt(start) == '0') {
            start++;
        }
        while (end > start && digits.charAt(end - 1) == '0') {
            end--;
            exponent++;
        }
        return start == end
                ? "0"
                : (literal.startsWith("-") ? "-" : "") + digits.substring(start, end) + "e" + exponent;
    }

    String source() {
        return source;
    }

    @Override
    public String asText() {
        return literal;
    }

    @Override
    public void serialize(JsonGenerator out, SerializerProvider provider) throws IOException {
        out.writeNumber(literal);
    }

    @Override
    public boolean isIntegralNumber() {
        return isWhole(literal);
    }

    @Override
    public boolean isFloatingPointNumber() {
        return !isIntegralNumber();
    }

    @Override
    public JsonToken asToken() {
        return isIntegralNumber() ? JsonToken.VALUE_NUMBER_INT : JsonToken.VALUE_NUMBER_FLOAT;
    }

    @Override
    public JsonParser.NumberType numberType() {
        return isIntegralNumber() ? JsonParser.NumberType.BIG_INTEGER : JsonParser.NumberType.BIG_DECIMAL;
    }

    @Override
    public Number numberValue() {
        return isIntegralNumber() ? bigIntegerValue() : decimalValue();
    }

    @Override
    public int intValue() {
        return (int) longValue();
    }

    @Override
    public long longValue() {
        return canConvertToLong() ? bigIntegerValue().longValue() : (long) doubleValue();
    }

    @Override
    public double doubleValue() {
        return Double.parseDouble(literal);
    }

    /** Refuses values so far outside a double's range that arithmetic on them could run for minutes. */
    @Override
    public BigDecimal decimalValue() {
        if (literal.length() <= 10_000) {
            BigDecimal value = new BigDecimal(literal);
            if (Math.abs((long) value.scale()) <= 10_000) {
                return value;
            }
        }
        throw new NumberFormatException("The number " + Text.quote(literal) + " is too large to calculate with");
    }

    @Override
    public BigInteger bigIntegerValue() {
        return decimalValue().toBigInteger();
    }

    @Override
    public boolean canConvertToExactIntegral() {
        return !canonical(literal).contains("e-");
    }

    @Override
    public boolean canConvertToInt() {
        return Math.abs(doubleValue()) <= Integer.MAX_VALUE;
    }

    @Override
    public boolean canConvertToLong() {
        double size = Math.abs(doubleValue());
        return literal.length() < 100
                && (size == 0 ? canonical(literal).equals("0") : size < 1e19)
                && bigIntegerValue().bitLength() < 64;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ExactNumber number && canonical(literal).equals(canonical(number.literal));
    }

    @Override
    public int hashCode() {
        return canonical(literal).hashCode();
    }
}
