package dev.graphkeep.format.tool;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.merge.Conflict;
import dev.graphkeep.graph.merge.Place;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.graph.merge.Versions;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Settles, before a merge, each node that one side removed and the other started to use: in an expression, as a config
 * node, or by an instance. Keeping it undoes the removal, and removing it undoes the uses.
 */
final class UsedRemovals {
    private final Tool tool;
    private final Graph base;
    private final Resolutions resolutions;
    private final List<Conflict> conflicts = new ArrayList<>();
    private final Map<Versions.Side, Graph> graphs = new EnumMap<>(Versions.Side.class);

    UsedRemovals(Tool tool, Sides sides, Resolutions resolutions) {
        this.tool = tool;
        this.base = sides.base();
        this.resolutions = resolutions;
        graphs.putAll(Map.of(Versions.Side.OURS, sides.ours(), Versions.Side.THEIRS, sides.theirs()));
        settle(sides, Versions.Side.OURS, Versions.Side.THEIRS);
        settle(sides, Versions.Side.THEIRS, Versions.Side.OURS);
    }

    Sides sides() {
        return new Sides(base, graph(Versions.Side.OURS), graph(Versions.Side.THEIRS));
    }

    /** Those that no resolution settles. Their nodes are kept. */
    List<Conflict> conflicts() {
        return conflicts;
    }

    private Graph graph(Versions.Side side) {
        return requireNonNull(graphs.get(side));
    }

    private void settle(Sides given, Versions.Side remover, Versions.Side user) {
        Graph removing = remover == Versions.Side.OURS ? given.ours() : given.theirs();
        Graph using = remover == Versions.Side.OURS ? given.theirs() : given.ours();
        Set<String> left =
                removing.nodes().values().stream().map(tool::mentionedAs).collect(Collectors.toSet());
        Map<String, List<Node>> users = newUsers(using);
        for (Node node : using.nodes().values()) {
            String name = tool.mentionedAs(node);
            List<Node> usedBy = users.get(name);
            if (usedBy == null
                    || left.contains(name)
                    || !base.nodes().containsKey(node.id())
                    || removing.nodes().containsKey(node.id())) {
                continue;
            }
            List<@Nullable JsonNode> versions = given.stream()
                    .<@Nullable JsonNode>map(side -> side.nodes().containsKey(node.id())
                            ? side.nodes().get(node.id()).json()
                            : null)
                    .toList();
            Conflict conflict = new Conflict(
                    Place.of("node", node.id()),
                    new Versions(versions.get(0), versions.get(1), versions.get(2)),
                    "one side removed it and the other now uses it in the node "
                            + Text.quote(usedBy.get(0).id()));
            Optional<Resolutions.Choice> choice = resolutions.settle(conflict);
            if (choice.isEmpty()) {
                conflicts.add(conflict);
            }
            if (choice.isPresent() && choice.get().value() == null) {
                usedBy.forEach(each -> graphs.put(user, withoutUse(graph(user), each.id(), name)));
            } else {
                graphs.put(remover, withRestored(graph(remover), node.id()));
            }
        }
    }

    private Map<String, List<Node>> newUsers(Graph side) {
        Map<String, List<Node>> users = new HashMap<>();
        for (Node node : Delta.between(base, side).writtenNodes()) {
            Set<String> old = Stream.ofNullable(base.nodes().get(node.id()))
                    .flatMap(tool::mentions)
                    .collect(Collectors.toSet());
            tool.mentions(node)
                    .distinct()
                    .filter(name -> !old.contains(name) && !name.equals(tool.mentionedAs(node)))
                    .forEach(name -> users.computeIfAbsent(name, none -> new ArrayList<>())
                            .add(node));
        }
        return users;
    }

    /** A side with a node back as it was: with all that is in it, all that it is in, and their edges. */
    private Graph withRestored(Graph side, String id) {
        List<Node> missing = Stream.concat(base.subtree(id).stream().map(base.nodes()::get), base.ancestorsOf(id))
                .filter(node -> !side.nodes().containsKey(node.id()))
                .toList();
        Graph graph = side;
        for (Node node : missing) {
            graph = graph.with(node);
        }
        for (Edge edge : ToolFiles.edges(base, missing.stream().map(Node::id).toList(), List.of())
                .toList()) {
            graph = graph.nodes().keySet().containsAll(edge.localEnds()) ? graph.with(edge) : graph;
        }
        return graph;
    }

    /** A side without a new node that uses a name, or with those settings of an old one that use it put back. */
    private Graph withoutUse(Graph side, String id, String name) {
        Node node = side.nodes().get(id);
        Node before = base.nodes().get(id);
        if (node == null) {
            return side;
        }
        if (before == null) {
            return Delta.applying(side, List.of(new Change.RemoveNode(id))).after();
        }
        Predicate<ObjectNode> uses =
                config -> tool.mentions(node.with("config", config)).anyMatch(name::equals);
        if (uses.test(Json.object())) {
            return side.with(before);
        }
        ObjectNode config = Json.object();
        node.json()
                .path("config")
                .forEachEntry((key, value) -> ToolFields.setIf(
                        kept -> !kept.isMissingNode(),
                        config,
                        key,
                        uses.test(Json.object().set(key, value))
                                ? before.json().path("config").path(key)
                                : value));
        return side.with(node.with("config", config));
    }
}
