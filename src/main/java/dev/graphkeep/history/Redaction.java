package dev.graphkeep.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.EdgeIdMismatchException;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphProperties;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Variables;
import dev.graphkeep.graph.change.Change;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Replaces one text with a marker in all that a log holds. Redacting a version's changes gives the changes between the
 * redacted versions, so a log can be rewritten an entry at a time. It does not show its text, not even in errors.
 */
public final class Redaction {
    public static final String MARKER = "[REDACTED]";
    private static final int SHORTEST = 4;

    private final String secret;

    public Redaction(String secret) {
        if (secret.strip().length() < SHORTEST || MARKER.contains(secret) || secret.contains(MARKER)) {
            throw new DocumentException("The text must have at least " + SHORTEST + " characters, and neither hold "
                    + MARKER + " nor be a part of it");
        }
        this.secret = secret;
    }

    /** Reads a request's {@code {text}}. The usual errors would quote what they found. */
    public static Redaction read(JsonNode body) {
        if (!body.isObject() || body.size() != 1 || !body.path("text").isTextual()) {
            throw new DocumentException(
                    "The body must be an object whose only field is text, with the text to erase in quotes");
        }
        return new Redaction(body.get("text").asText());
    }

    public boolean isIn(String text) {
        return text.contains(secret);
    }

    /** Whether some compact JSON may hold the text, in a value, a key or a JSON pointer. */
    public boolean mayBeIn(String json) {
        return Stream.of(secret, pointerPart(secret)).anyMatch(form -> json.contains(inJson(form)));
    }

    public String of(String text) {
        String redacted = text.replace(secret, MARKER);
        if (isIn(redacted)) {
            throw new RedactionRefusedException(
                    "The marker would form the text again with what stands next to it; give a longer text");
        }
        return redacted;
    }

    /** Redacts texts and keys. A number is replaced only if it is the whole text. */
    public JsonNode of(JsonNode value) {
        if (value.isArray()) {
            return Json.array(value, this::of);
        }
        if (value instanceof ObjectNode object) {
            return of(object);
        }
        return (value.isTextual() && isIn(value.asText()))
                        || (value.isNumber() && value.asText().equals(secret))
                ? TextNode.valueOf(of(value.asText()))
                : value;
    }

    private ObjectNode of(ObjectNode object) {
        ObjectNode redacted = Json.object();
        object.forEachEntry((key, field) -> {
            if (redacted.putIfAbsent(of(key), of(field)) != null) {
                throw clash("keys of one object", of(key));
            }
        });
        return redacted;
    }

    /** Two things would have one name. */
    public static RedactionRefusedException clash(String things, String name) {
        return new RedactionRefusedException("Two " + things + " would both become " + Text.quote(name)
                + "; give a text that is only a part of the name");
    }

    public Node of(Node node) {
        return reread(() -> Node.read(of(node.json()), ""));
    }

    public Edge of(Edge edge) {
        return reread(() -> Edge.read(of(edge.json()), ""));
    }

    private static <T> T reread(Supplier<T> reader) {
        try {
            return reader.get();
        } catch (DocumentException | EdgeIdMismatchException e) {
            throw new RedactionRefusedException(
                    "The text is a part of what every node or edge must have, such as a field's name or the form of an edge's id");
        }
    }

    public Graph of(Graph graph) {
        GraphProperties properties = graph.properties();
        Variables variables = Variables.NONE;
        for (Map.Entry<String, JsonNode> variable :
                of(Json.object().<ObjectNode>setAll(graph.variables().asMap())).properties()) {
            variables = variables.with(variable.getKey(), variable.getValue());
        }
        Graph redacted = Graph.empty("")
                .with(new GraphProperties(
                        of(properties.name()), of(properties.clusterId()), of(properties.attributes())))
                .with(variables);
        for (Node node : graph.nodes().values()) {
            redacted = redacted.with(of(node));
        }
        for (Edge edge : graph.edges().values()) {
            redacted = redacted.with(of(edge));
        }
        return redacted;
    }

    public List<Change> of(List<Change> changes) {
        return changes.stream()
                .map(change -> {
                    ObjectNode json = Json.object();
                    change.toJson()
                            .forEachEntry((field, value) -> json.set(
                                    field,
                                    switch (field) {
                                        case "op" -> value;
                                        case "patch" -> Json.array(value, this::ofOperation);
                                        default -> of(value);
                                    }));
                    return reread(() -> Change.read(json, ""));
                })
                .toList();
    }

    public String ofPointer(String pointer) {
        return Arrays.stream(pointer.split("/", -1))
                .map(part -> pointerPart(of(Json.pointerKey(part))))
                .collect(Collectors.joining("/"));
    }

    private ObjectNode ofOperation(JsonNode operation) {
        ObjectNode json = Json.object();
        operation.forEachEntry((field, value) -> json.set(
                field,
                switch (field) {
                    case "path", "from" -> TextNode.valueOf(ofPointer(value.asText()));
                    case "value" -> of(value);
                    default -> value;
                }));
        return json;
    }

    /** An entry without the text, and with a count of redactions. */
    public Entry of(Entry entry, long redactions) {
        Outline outline = entry.outline();
        return new Entry(
                entry.position(),
                entry.previous(),
                of(entry.byline()),
                entry.summary().withIds(this::of),
                new Outline(
                        of(outline.name()),
                        of(outline.clusterId()),
                        outline.nodeCount(),
                        outline.edgeCount(),
                        outline.updatedAt(),
                        outline.conversation().map(this::of)),
                entry.standing().withRedactions(redactions).withTags(tags -> {
                    tags.clear();
                    entry.standing().tags().forEach((name, tag) -> {
                        if (tags.put(of(name), new Tag(tag.version(), of(tag.note()))) != null) {
                            throw clash("tags", of(name));
                        }
                    });
                }),
                entry.mergedFrom());
    }

    public Byline of(Byline byline) {
        Receipt receipt = byline.receipt();
        Action action = byline.action();
        return new Byline(
                new Author(of(byline.author().name()), of(byline.author().email())),
                of(byline.message()),
                byline.time(),
                receipt == null
                        ? null
                        : receipt.withOutcome(
                                receipt.created(),
                                receipt.merged(),
                                receipt.unchanged(),
                                receipt.warnings().stream().map(this::of).toList()),
                action == null ? null : new Action(action.type(), of(action.tag()), action.version()));
    }

    /**
     * Bytes that cannot be parsed, without the text in any of the ways that JSON, YAML and file names spell it.
     *
     * @param byLine whether to replace parts too: each longer line of the text, since YAML indents those, and its start
     * at the very end
     */
    public byte[] ofBytes(byte[] bytes, boolean byLine) {
        return new ByteRedaction(secret).of(bytes, byLine);
    }

    static String inJson(String text) {
        String quoted = new String(Json.compact(TextNode.valueOf(text)), UTF_8);
        return quoted.substring(1, quoted.length() - 1);
    }

    static String pointerPart(String key) {
        return Json.pointer("", key).substring(1);
    }
}
