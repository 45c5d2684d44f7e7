package dev.graphkeep.format.comfyui;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.format.tool.Sides;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * What a scope draws beside its nodes. These stay in its settings: groups as an object by id, so that they merge, and
 * reroute points without their copy of the links.
 */
final class GroupsAndReroutes {
    private static final String GROUPS = "groups";
    private static final String REROUTES = "reroutes";
    private static final String EXTRA = "extra";
    private static final String PARENT = "parentId";

    private GroupsAndReroutes() {}

    static ObjectNode read(ObjectNode settings) {
        if (settings.path(GROUPS).isArray()) {
            settings.set(
                    GROUPS,
                    ToolFields.keyed(
                            settings.get(GROUPS),
                            group -> group.path("id").asText(group.path("title").asText(""))));
        }
        return withReroutes(settings, reroute -> reroute.without("linkIds"));
    }

    static ObjectNode write(JsonNode settings, boolean old, List<Edge> edges, Function<Edge, JsonNode> linkId) {
        Map<String, JsonNode> byId = new HashMap<>();
        reroutes(settings).forEach(reroute -> byId.put(reroute.path("id").asText(), reroute));
        Map<String, ArrayNode> passing = new HashMap<>();
        ArrayNode extensions = Json.array();
        for (Edge edge : edges) {
            JsonNode last = edge.json().path(Slots.REROUTE);
            Set<String> seen = new HashSet<>();
            for (String id = last.asText();
                    byId.containsKey(id) && seen.add(id);
                    id = byId.get(id).path(PARENT).asText()) {
                passing.computeIfAbsent(id, none -> Json.array()).add(linkId.apply(edge));
            }
            if (old && last.isNumber()) {
                extensions.addObject().<ObjectNode>set("id", linkId.apply(edge)).set(PARENT, last);
            }
        }
        ObjectNode json = withReroutes(
                ToolFields.unkeyed(settings, GROUPS),
                reroute -> reroute.set(
                        "linkIds", passing.getOrDefault(reroute.path("id").asText(), Json.array())));
        return extensions.isEmpty()
                ? json
                : json.set(EXTRA, ToolFields.copy(json.path(EXTRA)).set("linkExtensions", extensions));
    }

    private static JsonNode reroutes(JsonNode settings) {
        return settings.path(REROUTES).isArray()
                ? settings.path(REROUTES)
                : settings.path(EXTRA).path(REROUTES);
    }

    private static ObjectNode withReroutes(JsonNode settings, UnaryOperator<ObjectNode> change) {
        ObjectNode json = ToolFields.copy(settings);
        if (!reroutes(settings).isArray()) {
            return json;
        }
        ArrayNode changed = Json.array(reroutes(settings), reroute -> change.apply(ToolFields.copy(reroute)));
        return settings.path(REROUTES).isArray()
                ? json.set(REROUTES, changed)
                : json.set(EXTRA, ToolFields.copy(json.path(EXTRA)).set(REROUTES, changed));
    }

    /**
     * Gives their new groups and reroutes other ids where ours have the same, and lets our box win where both moved
     * one.
     */
    static Sides align(Sides sides) {
        Graph theirs = sides.theirs();
        List<String> scopes = Stream.concat(
                        Stream.of(""),
                        theirs.nodes().values().stream()
                                .filter(Node::isSubgraph)
                                .map(Node::id)
                                .filter(id -> sides.stream()
                                        .allMatch(side -> side.nodes().containsKey(id))))
                .toList();
        for (String scope : scopes) {
            JsonNode base = Scope.settings(sides.base(), scope);
            JsonNode ours = Scope.settings(sides.ours(), scope);
            ObjectNode settings = ToolFields.copy(Scope.settings(theirs, scope));
            if (settings.path(GROUPS).isObject()) {
                ObjectNode groups = aligned(
                        base.path(GROUPS), ours.path(GROUPS), settings.get(GROUPS), "bounding", new HashMap<>());
                // The merge keeps their order, so this puts their new groups after ours.
                ObjectNode ordered = Json.object();
                ours.path(GROUPS)
                        .forEachEntry((id, group) -> ToolFields.setIf(
                                any -> groups.has(id) || !base.path(GROUPS).has(id), ordered, id, group));
                settings.set(GROUPS, ordered.setAll(groups));
            }
            Map<String, JsonNode> ids = new HashMap<>();
            Iterator<JsonNode> points = aligned(
                            keyedReroutes(base), keyedReroutes(ours), keyedReroutes(settings), "pos", ids)
                    .iterator();
            theirs = Scope.withSettings(
                    theirs, scope, withReroutes(settings, any -> renumbered(points.next(), PARENT, ids)));
            for (Edge edge : ids.isEmpty() ? List.<Edge>of() : theirs.edges().values()) {
                if (requireNonNull(theirs.nodes().get(edge.source()))
                        .parentId()
                        .orElse("")
                        .equals(scope)) {
                    theirs = theirs.with(Edge.read(renumbered(edge.json(), Slots.REROUTE, ids), ""));
                }
            }
        }
        return new Sides(sides.base(), sides.ours(), theirs);
    }

    private static ObjectNode keyedReroutes(JsonNode settings) {
        return ToolFields.keyed(
                reroutes(settings), reroute -> reroute.path("id").asText());
    }

    private static ObjectNode renumbered(JsonNode object, String field, Map<String, JsonNode> ids) {
        JsonNode id = ids.get(object.path(field).asText());
        return id == null ? ToolFields.copy(object) : ToolFields.copy(object).set(field, id);
    }

    /** Their objects by id, as they are to be merged. Each id that changes is put into {@code ids}. */
    private static ObjectNode aligned(
            JsonNode base, JsonNode ours, JsonNode theirs, String place, Map<String, JsonNode> ids) {
        long last = Scope.highest(
                Stream.of(base, ours, theirs).flatMap(JsonNode::propertyStream).map(Map.Entry::getKey));
        ObjectNode result = Json.object();
        for (Map.Entry<String, JsonNode> entry : theirs.properties()) {
            String id = entry.getKey();
            JsonNode mine = ours.path(id);
            if (!base.has(id) && mine.has("id") && !Json.same(mine, entry.getValue())) {
                ids.put(id, Scope.whole(++last));
                result.set(String.valueOf(last), renumbered(entry.getValue(), "id", ids));
            } else if (mine.has(place)
                    && !Json.same(mine.get(place), base.path(id).get(place))) {
                result.set(id, ToolFields.copy(entry.getValue()).set(place, mine.get(place)));
            } else {
                result.set(id, entry.getValue());
            }
        }
        return result;
    }
}
