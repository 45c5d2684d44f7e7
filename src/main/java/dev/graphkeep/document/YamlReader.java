package dev.graphkeep.document;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.io.Reader;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Builds a JSON tree from SnakeYAML's events, with anchors and merge keys, and with what aliases add bounded. */
final class YamlReader {
    private final Iterator<Event> events;
    private final ReadLimits limits;
    private final Map<String, JsonNode> anchors = new HashMap<>();
    private long aliasWeight;

    private YamlReader(Iterator<Event> events, ReadLimits limits) {
        this.events = events;
        this.limits = limits;
    }

    static JsonNode read(Reader text, long size, ReadLimits limits) throws IOException {
        // The scanner copies its window at each refill, so a fixed buffer would make one long line quadratic.
        LoadSettings settings = LoadSettings.builder()
                .setCodePointLimit(Integer.MAX_VALUE)
                .setBufferSize((int) Math.max(1024, size / 16))
                .build();
        try {
            return new YamlReader(new Parse(settings).parseReader(text).iterator(), limits).document();
        } catch (MarkedYamlEngineException e) {
            throw refusal(e.getProblemMark(), "Invalid YAML: " + Text.oneLine(e.getProblem()));
        } catch (ReaderException e) {
            throw new DocumentException("Invalid YAML: the control character U+%04X at character %d must be escaped"
                    .formatted(e.getCodePoint(), e.getPosition() + 1));
        } catch (YamlEngineException | IllegalArgumentException | IndexOutOfBoundsException e) {
            // The scanner lets the last two out for an escape that is no character, and for a lone surrogate.
            if (e.getCause() instanceof IOException cause) {
                throw cause;
            }
            throw new DocumentException("Invalid YAML: " + Text.oneLine(String.valueOf(e.getMessage())));
        }
    }

    /** The one document in the stream. Empty ones, as a stray {@code ---} makes, do not count. */
    private JsonNode document() {
        JsonNode root = MissingNode.getInstance();
        while (events.hasNext()) {
            Event event = events.next();
            boolean empty = event instanceof ScalarEvent scalar
                    && scalar.isPlain()
                    && scalar.getValue().isEmpty();
            if (event instanceof NodeEvent && !empty) {
                if (!root.isMissingNode()) {
                    throw refusal(event.getStartMark(), "Expected one YAML document but found another");
                }
                root = value(event, 1);
            }
        }
        return root;
    }

    private JsonNode value(Event event, int depth) {
        if (event instanceof AliasEvent alias) {
            return expand(alias, depth);
        }
        JsonNode value =
                event instanceof ScalarEvent scalar ? scalar(scalar) : collection((CollectionStartEvent) event, depth);
        ((NodeEvent) event).getAnchor().ifPresent(anchor -> anchors.put(anchor.getValue(), value));
        return value;
    }

    private static JsonNode scalar(ScalarEvent scalar) {
        try {
            return YamlScalars.resolve(scalar);
        } catch (DocumentException e) {
            throw refusal(scalar.getStartMark(), String.valueOf(e.getMessage()));
        }
    }

    private JsonNode expand(AliasEvent alias, int depth) {
        String name = alias.getAlias().getValue();
        JsonNode value = anchors.get(name);
        if (value == null) {
            throw refusal(alias.getStartMark(), "No finished anchor matches the alias " + Text.quote(name));
        }
        aliasWeight += Json.weight(value);
        if (aliasWeight > limits.aliasWeight()) {
            throw refusal(
                    alias.getStartMark(),
                    "YAML aliases expand to more than " + limits.aliasWeight() + " bytes (GRAPH_MAX_ALIAS_BYTES)");
        }
        checkDepth(alias, depth - 1 + Json.depth(value));
        return value.deepCopy();
    }

    private JsonNode collection(CollectionStartEvent start, int depth) {
        checkDepth(start, depth);
        String tag = start.getTag().orElse("!");
        if (!YamlScalars.isCollectionTag(tag)) {
            throw refusal(start.getStartMark(), YamlScalars.unsupported(tag));
        }
        if (start.getEventId() == Event.ID.MappingStart) {
            return object(depth);
        }
        ArrayNode array = Json.array();
        for (Event event = events.next(); event.getEventId() != Event.ID.SequenceEnd; event = events.next()) {
            array.add(value(event, depth + 1));
        }
        return array;
    }

    private JsonNode object(int depth) {
        ObjectNode object = Json.object();
        Set<String> merged = new HashSet<>();
        for (Event event = events.next(); event.getEventId() != Event.ID.MappingEnd; event = events.next()) {
            String key = key(event, depth);
            if (!Text.asKey(key).equals(key)) {
                throw refusal(event.getStartMark(), "A key must not hold half of a surrogate pair");
            }
            JsonNode value = value(events.next(), depth + 1);
            if (key.equals("<<") && event instanceof ScalarEvent scalar && scalar.isPlain()) {
                merge(event, value, object, merged);
            } else if (object.replace(key, value) != null && !merged.remove(key)) {
                throw refusal(event.getStartMark(), "Duplicate key " + Text.quote(key));
            }
        }
        return object;
    }

    /** A key is the text that was written, whatever it looks like. */
    private String key(Event event, int depth) {
        if (event instanceof ScalarEvent scalar) {
            scalar.getAnchor().ifPresent(anchor -> anchors.put(anchor.getValue(), TextNode.valueOf(scalar.getValue())));
            return scalar.getValue();
        }
        JsonNode key = value(event, depth + 1);
        if (key.isContainerNode()) {
            throw refusal(event.getStartMark(), "A key must be text; quote a value that starts with { or [");
        }
        return key.asText();
    }

    private static void merge(Event key, JsonNode sources, ObjectNode target, Set<String> merged) {
        for (JsonNode source : sources.isArray() ? sources : List.of(sources)) {
            if (!source.isObject()) {
                throw refusal(key.getStartMark(), "The merge key << needs an object or a list of objects");
            }
            for (Map.Entry<String, JsonNode> field : source.properties()) {
                if (target.putIfAbsent(field.getKey(), field.getValue()) == null) {
                    merged.add(field.getKey());
                }
            }
        }
    }

    private void checkDepth(Event event, int depth) {
        if (depth > limits.nesting()) {
            throw refusal(event.getStartMark(), limits.tooDeep());
        }
    }

    private static DocumentException refusal(Optional<Mark> place, String cause) {
        return place.map(mark -> DocumentException.at(mark.getLine() + 1L, mark.getColumn() + 1L, cause))
                .orElseGet(() -> new DocumentException(cause));
    }
}
