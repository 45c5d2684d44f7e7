package dev.graphkeep.document;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Pattern;

/**
 * Reads the fields of an object by the type that each must have, and names the place when one does not.
 *
 * @param json the object
 * @param place its JSON pointer in the document, empty for the root
 */
public record Fields(ObjectNode json, String place) {
    private static final Pattern COUNT = Pattern.compile("\\d{1,15}(\\.0+)?");

    public static Fields of(JsonNode value) {
        return of(value, "");
    }

    public static Fields of(JsonNode value, String place) {
        if (value instanceof ObjectNode object) {
            return new Fields(object, place);
        }
        throw mismatch(place, "an object", value);
    }

    /** The elements of a list, each read with its own place. */
    public static <T> List<T> elements(JsonNode list, String place, BiFunction<JsonNode, String, T> element) {
        if (!list.isArray()) {
            throw mismatch(place, "a list", list);
        }
        List<T> elements = new ArrayList<>(list.size());
        for (JsonNode value : list) {
            elements.add(element.apply(value, place + "/" + elements.size()));
        }
        return elements;
    }

    /** Text. A number or a boolean counts as the text that was written, since YAML makes one of an unquoted id. */
    public static String text(JsonNode value, String place) {
        if (value.isTextual() || value.isNumber() || value.isBoolean()) {
            return value instanceof ExactNumber number ? number.source() : value.asText();
        }
        throw mismatch(place, "text", value);
    }

    /** Refuses any field but the known ones, so that a typo is not taken for an omission. */
    public Fields allowOnly(String... known) {
        List<String> names = List.of(known);
        for (Map.Entry<String, JsonNode> field : json.properties()) {
            if (!names.contains(field.getKey())) {
                throw new DocumentException("Unknown field " + Text.quote(field.getKey()) + " in " + describe(place)
                        + "; the fields are " + String.join(", ", names));
            }
        }
        return this;
    }

    /** A field that must be there, even if only as null. */
    public JsonNode required(String key) {
        JsonNode value = json.get(key);
        if (value == null) {
            throw new DocumentException("Missing field \"" + key + "\" in " + describe(place));
        }
        return value;
    }

    /** A field, unless it is absent or null. */
    public Optional<JsonNode> optional(String key) {
        return json.hasNonNull(key) ? Optional.of(json.get(key)) : Optional.empty();
    }

    /** Text that must be there and must not be empty. */
    public String text(String key) {
        JsonNode value = required(key);
        String text = value.isTextual() ? value.asText() : text(value, placeOf(key));
        if (text.isEmpty()) {
            throw new DocumentException(placeOf(key) + " must not be empty");
        }
        return text;
    }

    public Optional<String> optionalText(String key) {
        return optional(key).map(value -> value.isTextual() ? value.asText() : text(value, placeOf(key)));
    }

    /** A whole number from zero up, which may be quoted. */
    public long count(String key) {
        JsonNode value = required(key);
        if (value.isInt() && value.intValue() >= 0) {
            return value.intValue();
        }
        String digits = value.asText().strip();
        if (COUNT.matcher(digits).matches()) {
            return (long) Double.parseDouble(digits);
        }
        throw mismatch(placeOf(key), "a whole number from 0 up", value);
    }

    public Optional<Long> optionalCount(String key) {
        return optional(key).map(value -> count(key));
    }

    public Fields object(String key) {
        return of(required(key), placeOf(key));
    }

    public Optional<Fields> optionalObject(String key) {
        return optional(key).map(value -> of(value, placeOf(key)));
    }

    public <T> List<T> list(String key, BiFunction<JsonNode, String, T> element) {
        return elements(required(key), placeOf(key), element);
    }

    public <T> Optional<List<T>> optionalList(String key, BiFunction<JsonNode, String, T> element) {
        return optional(key).map(value -> elements(value, placeOf(key), element));
    }

    /** The object, with those of the named fields that are numbers or booleans turned into text. */
    public ObjectNode withText(String... keys) {
        ObjectNode result = json;
        for (String key : keys) {
            if (json.hasNonNull(key) && !json.get(key).isTextual()) {
                result = Json.shallowCopy(result).put(key, text(json.get(key), placeOf(key)));
            }
        }
        return result;
    }

    public String placeOf(String key) {
        return Json.pointer(place, key);
    }

    private static DocumentException mismatch(String place, String expected, JsonNode found) {
        String actual = switch (found.getNodeType()) {
            case MISSING -> "nothing";
            case OBJECT -> "an object";
            case ARRAY -> "a list";
            case NULL -> "null";
            default -> Text.quote(found.asText());
        };
        return new DocumentException("Expected " + expected + " for " + describe(place) + " but found " + actual);
    }

    private static String describe(String place) {
        return place.isEmpty() ? "the document" : place;
    }
}
