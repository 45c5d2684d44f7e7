package dev.graphkeep.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Text;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The claims of a token that has passed every check. */
public record Claims(JsonNode json) {
    /**
     * A claim by its whole name, such as {@code https://example.com/roles}, or else by a path such as {@code
     * realm_access.roles}.
     */
    public JsonNode at(String name) {
        return below(json, name);
    }

    /** A key on the path may itself hold dots, as a client's id does. */
    private static JsonNode below(JsonNode object, String path) {
        JsonNode found = object.path(path);
        for (int dot = path.indexOf('.'); dot > 0 && found.isMissingNode(); dot = path.indexOf('.', dot + 1)) {
            JsonNode inner = object.path(path.substring(0, dot));
            found = inner.isObject() ? below(inner, path.substring(dot + 1)) : found;
        }
        return found;
    }

    /** The first of some claims that holds a text. */
    public Optional<String> firstText(List<String> names) {
        return names.stream()
                .map(this::at)
                .filter(JsonNode::isTextual)
                .map(value -> Text.oneLine(value.asText()).strip())
                .filter(text -> !text.isEmpty())
                .findFirst();
    }

    /** The texts in a list. A single text counts as it is, and also as words, as in {@code scope}. */
    public List<String> values(String name) {
        JsonNode claim = at(name);
        return claim.isTextual()
                ? Stream.concat(
                                Stream.of(claim.asText()),
                                Arrays.stream(claim.asText().split(" ", -1)))
                        .distinct()
                        .toList()
                : claim.isArray()
                        ? claim.valueStream()
                                .filter(JsonNode::isTextual)
                                .map(JsonNode::asText)
                                .toList()
                        : List.of();
    }

    public Instant expiry() {
        return Instant.ofEpochSecond(Math.min(json.path("exp").asLong(), Instant.MAX.getEpochSecond()));
    }
}
