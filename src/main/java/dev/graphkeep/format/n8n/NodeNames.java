package dev.graphkeep.format.n8n;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.format.tool.Sides;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Order;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Keeps nodes' names unique, and keeps expressions pointing at the same nodes when those are renamed. */
final class NodeNames {
    /** In a node's note: the name that expressions use for it, which a PATCH of its name leaves behind. */
    static final String MENTIONED_AS = "mentionedAs";

    /** In a node's note: a later node of its file had the same name. */
    static final String SHARES_NAME = "sharesName";

    private NodeNames() {}

    static String of(Node node) {
        String name = node.json().path("name").asText("");
        return name.isEmpty() ? node.id() : name;
    }

    static String mentionedAs(Node node) {
        return Notes.of(node).path(MENTIONED_AS).asText(of(node));
    }

    private static boolean isShadowed(Graph graph, Node node) {
        return Notes.of(node).has(SHARES_NAME)
                && of(node).equals(mentionedAs(node))
                && graph.edgesAt(node.id()).isEmpty();
    }

    /** Each node's name in an export, by id. A name stays with the node that had it first, and others get a number. */
    static Map<String, String> inFile(Graph graph) {
        Set<String> wanted =
                graph.nodes().values().stream().map(NodeNames::of).collect(Collectors.toCollection(HashSet::new));
        Set<String> given = new HashSet<>();
        Map<String, String> names = new HashMap<>();
        Order.sorted(graph.nodes().values()).stream()
                .sorted(Comparator.comparing(node ->
                        !of(node).equals(mentionedAs(node)) || Notes.of(node).has(SHARES_NAME)))
                .forEach(node -> names.put(
                        node.id(),
                        isShadowed(graph, node) || given.add(of(node)) ? of(node) : numbered(of(node), wanted)));
        return names;
    }

    /** Takes a free name in the way that n8n does. */
    private static String numbered(String name, Set<String> taken) {
        int number = 1;
        while (!taken.add(name + number)) {
            number++;
        }
        return name + number;
    }

    /** The graph with its expressions using the given names, which are by node id. */
    static Graph mentioning(Graph graph, Map<String, String> names) {
        Map<String, String> renames = new HashMap<>();
        Order.sorted(graph.nodes().values()).stream()
                .filter(node -> !Notes.of(node).has(SHARES_NAME))
                .forEach(node -> renames.putIfAbsent(mentionedAs(node), names.get(node.id())));
        renames.entrySet().removeIf(rename -> rename.getKey().equals(rename.getValue()));
        Graph result = graph;
        for (Node node : renames.isEmpty() ? List.<Node>of() : graph.nodes().values()) {
            JsonNode config = node.json().get("config");
            Node rewritten = config == null ? node : node.with("config", Expressions.rename(config, renames));
            String name = requireNonNull(names.get(node.id()));
            result = result.with(
                    name.equals(mentionedAs(node))
                            ? rewritten
                            : Notes.with(rewritten, MENTIONED_AS, TextNode.valueOf(name)));
        }
        return result;
    }

    /**
     * Carries each rename into all three graphs' expressions. There it then is no edit, and cannot conflict with one.
     */
    static Sides align(Sides sides, Consumer<String> warn) {
        Map<String, String> names = new HashMap<>();
        sides.base().nodes().forEach((id, node) -> names.put(id, mentionedAs(node)));
        Stream.of(sides.theirs(), sides.ours())
                .flatMap(side -> side.nodes().values().stream())
                .forEach(node -> {
                    Node before = sides.base().nodes().get(node.id());
                    if (before == null || !mentionedAs(before).equals(mentionedAs(node))) {
                        names.put(node.id(), mentionedAs(node));
                    }
                });
        Set<String> taken = sides.stream()
                .flatMap(side -> side.nodes().values().stream())
                .map(NodeNames::of)
                .collect(Collectors.toCollection(HashSet::new));
        Graph theirs = sides.theirs();
        for (Node added : sides.theirs().nodes().values()) {
            if (hasNewNamesake(sides, added)) {
                String name = numbered(of(added), taken);
                warn.accept(
                        "Both sides added a node named " + Text.quote(of(added)) + "; one is now " + Text.quote(name));
                theirs = theirs.with(Notes.with(added, MENTIONED_AS, TextNode.valueOf(mentionedAs(added)))
                        .with("name", TextNode.valueOf(name)));
                names.put(added.id(), name);
            }
        }
        return new Sides(sides.base(), sides.ours(), theirs).map(graph -> mentioning(graph, names));
    }

    /** With equal settings the two may be one node that was made twice, and running both could do harm. */
    private static boolean hasNewNamesake(Sides sides, Node theirs) {
        return !sides.base().nodes().containsKey(theirs.id())
                && !sides.ours().nodes().containsKey(theirs.id())
                && sides.ours().nodes().values().stream()
                        .anyMatch(ours -> of(ours).equals(of(theirs))
                                && !sides.base().nodes().containsKey(ours.id())
                                && !sides.theirs().nodes().containsKey(ours.id())
                                && !Json.same(
                                        ours.json().get("config"), theirs.json().get("config")));
    }
}
