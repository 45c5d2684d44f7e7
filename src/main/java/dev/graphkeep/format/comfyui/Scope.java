package dev.graphkeep.format.comfyui;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import java.util.Collection;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The workflow itself, or one subgraph's definition. Each numbers its own nodes, so a node's id in the graph is its
 * number with the definition's id before it. The workflow's id is empty.
 */
final class Scope {
    /** The templates of the two nodes at which a definition's links start and end. */
    static final String INPUTS_NODE = "subgraph-inputs";

    static final String OUTPUTS_NODE = "subgraph-outputs";

    /** In a node's note: the file has its number as text. */
    static final String TEXT_ID = "textId";

    static final String LAST_NODE = "lastNodeId";
    static final String LAST_LINK = "lastLinkId";

    private static final Pattern NUMBER = Pattern.compile("0|-?[1-9]\\d{0,14}");

    private Scope() {}

    static String prefix(String scope) {
        return scope.isEmpty() ? "" : scope + "/";
    }

    /** The key of a scope's counters in the graph's note. */
    static String countersKey(String scope) {
        return scope.isEmpty() ? "counters" : "counters " + scope;
    }

    static boolean isBoundary(Node node) {
        return node.template().equals(INPUTS_NODE) || node.template().equals(OUTPUTS_NODE);
    }

    /** Version 0.4 has links as lists, its counters at the top, and its reroutes in {@code extra}. */
    static boolean isOld(String scope, JsonNode settings) {
        return settings.path("version").asDouble(scope.isEmpty() ? 0.4 : 1) < 1;
    }

    static JsonNode settings(Graph graph, String scope) {
        return scope.isEmpty()
                ? graph.properties().attributes().path(ComfyUi.NAME)
                : requireNonNull(graph.nodes().get(scope)).json().path("config");
    }

    static Graph withSettings(Graph graph, String scope, JsonNode settings) {
        return scope.isEmpty()
                ? ToolFields.withAttribute(graph, ComfyUi.NAME, settings)
                : graph.with(requireNonNull(graph.nodes().get(scope)).with("config", settings));
    }

    static String ownId(Node node) {
        String prefix = prefix(node.parentId().orElse(""));
        return node.id().startsWith(prefix) ? node.id().substring(prefix.length()) : node.id();
    }

    static JsonNode idInFile(Node node) {
        String id = ownId(node);
        return isNumber(id) && !Notes.of(node).has(TEXT_ID) ? whole(Long.parseLong(id)) : TextNode.valueOf(id);
    }

    static boolean isNumber(String id) {
        return NUMBER.matcher(id).matches();
    }

    static long highest(Stream<String> ids) {
        return ids.filter(Scope::isNumber).mapToLong(Long::parseLong).reduce(0, Math::max);
    }

    /** A number as it would be read from a file. */
    static JsonNode whole(long number) {
        return number == (int) number ? IntNode.valueOf((int) number) : LongNode.valueOf(number);
    }

    /** The highest value that a counter has in any scope. */
    static long highestCounter(Graph graph, String counter) {
        return Notes.of(graph)
                .valueStream()
                .mapToLong(counters -> counters.path(counter).asLong())
                .reduce(0, Math::max);
    }

    /** Changes when a node or an edge comes or goes. */
    static String wiring(Collection<String> nodeIds, Collection<String> edgeIds) {
        return UUID.nameUUIDFromBytes(Stream.concat(nodeIds.stream(), edgeIds.stream())
                        .sorted()
                        .collect(Collectors.joining("\n"))
                        .getBytes(UTF_8))
                .toString();
    }
}
