package dev.graphkeep.document;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.io.Reader;
import java.util.Set;

/** Builds a tree from Jackson's tokens, keeping numbers exact and refusing duplicate keys and trailing content. */
final class JsonReader {
    /** Jackson's own limits are lifted: {@link ReadLimits} and the size of the body are the only ones. */
    private static final StreamReadConstraints NO_LIMITS = StreamReadConstraints.builder()
            .maxStringLength(Integer.MAX_VALUE)
            .maxNameLength(Integer.MAX_VALUE)
            .maxNumberLength(Integer.MAX_VALUE)
            .maxNestingDepth(Integer.MAX_VALUE)
            .build();

    private final JsonParser parser;
    private final ReadLimits limits;

    private JsonReader(JsonParser parser, ReadLimits limits) {
        this.parser = parser;
        this.limits = limits;
    }

    /** A factory keeps thousands of the keys that it has read, however long they are, so each document gets its own. */
    private static JsonFactory factory(boolean notFinite) {
        return JsonFactory.builder()
                .configure(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS, notFinite)
                .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
                .disable(JsonFactory.Feature.CHARSET_DETECTION)
                .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
                .streamReadConstraints(NO_LIMITS)
                .build();
    }

    static JsonNode read(Reader text, ReadLimits limits, boolean notFinite) throws IOException {
        try (JsonParser parser = factory(notFinite).createParser(text)) {
            return new JsonReader(parser, limits).document(Set.of());
        }
    }

    /** Reads valid UTF-8, three times as fast as from characters. An error's column counts bytes. */
    static JsonNode read(byte[] utf8, ReadLimits limits) throws IOException {
        try (JsonParser parser = factory(false).createParser(utf8)) {
            return new JsonReader(parser, limits).document(Set.of());
        }
    }

    static JsonNode readUpTo(byte[] utf8, Set<String> stopKeys) throws IOException {
        try (JsonParser parser = factory(false).createParser(utf8)) {
            return new JsonReader(parser, ReadLimits.STORED).document(stopKeys);
        }
    }

    private JsonNode document(Set<String> stopKeys) throws IOException {
        try {
            if (parser.nextToken() == null) {
                return MissingNode.getInstance();
            }
            if (!stopKeys.isEmpty() && parser.isExpectedStartObjectToken()) {
                return object(1, stopKeys);
            }
            JsonNode root = value(1);
            if (parser.nextToken() != null) {
                throw refusal(parser.currentTokenLocation(), "Unexpected content after the document");
            }
            return root;
        } catch (JsonEOFException e) {
            throw refusal(parser.currentLocation(), "Invalid JSON: the text ends too soon");
        } catch (JsonProcessingException e) {
            String cause = e.getOriginalMessage()
                    .replaceFirst(
                            "(?s)(: enable `| \\(for \\w+ starting| \\(start marker| \\(not recognized as one).*", "");
            throw refusal(
                    requireNonNullElse(e.getLocation(), parser.currentLocation()),
                    "Invalid JSON: " + Text.oneLine(cause));
        }
    }

    private JsonNode value(int depth) throws IOException {
        return switch (parser.currentToken()) {
            case START_OBJECT -> object(depth, Set.of());
            case START_ARRAY -> array(depth);
            case VALUE_STRING -> TextNode.valueOf(parser.getText());
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> {
                String literal = parser.getText();
                // Jackson takes several spellings of infinity.
                yield Character.isDigit(literal.charAt(literal.length() - 1))
                        ? ExactNumber.of(literal, literal)
                        : ExactNumber.asSpelled(String.valueOf(parser.getDoubleValue()));
            }
            case VALUE_TRUE -> BooleanNode.TRUE;
            case VALUE_FALSE -> BooleanNode.FALSE;
            default -> NullNode.getInstance();
        };
    }

    private JsonNode object(int depth, Set<String> stopKeys) throws IOException {
        checkDepth(depth);
        ObjectNode object = Json.object();
        while (parser.nextToken() != JsonToken.END_OBJECT) {
            String key = parser.currentName();
            if (stopKeys.contains(key)) {
                return object.putNull(key);
            }
            if (object.has(key)) {
                throw refusal(parser.currentTokenLocation(), "Duplicate key " + Text.quote(key));
            }
            parser.nextToken();
            object.set(key, value(depth + 1));
        }
        return object;
    }

    private JsonNode array(int depth) throws IOException {
        checkDepth(depth);
        ArrayNode array = Json.array();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            array.add(value(depth + 1));
        }
        return array;
    }

    private void checkDepth(int depth) {
        if (depth > limits.nesting()) {
            throw refusal(parser.currentTokenLocation(), limits.tooDeep());
        }
    }

    private static DocumentException refusal(JsonLocation place, String cause) {
        return DocumentException.at(place.getLineNr(), place.getColumnNr(), cause);
    }
}
