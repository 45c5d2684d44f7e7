package dev.graphkeep.graph.change;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a delta did, by id.
 *
 * @param parts the ids added, removed and changed, for nodes, edges, variables and subgraphs
 * @param marks for each changed node, which of {@code layout}, {@code config} and {@code state} changed
 * @param properties which of {@code name}, {@code clusterId} and {@code attributes} changed
 */
public record Summary(Map<Part, Map<Effect, Ids>> parts, Map<String, List<String>> marks, List<String> properties) {
    private static final Set<String> LAYOUT = EditorFields.LAYOUT.topFieldsOfNodes();

    private static final int IDS_IN_HISTORY = 50;

    /** The summary of no change. */
    public static final Summary NOTHING = read(Json.object());

    /** A kind of thing in a graph. */
    public enum Part {
        NODES,
        EDGES,
        VARIABLES,
        SUBGRAPHS
    }

    /** What happened to one. */
    public enum Effect {
        ADDED,
        REMOVED,
        CHANGED
    }

    /** Some ids and how many there are, which is more than are listed in an abridged summary. */
    public record Ids(List<String> listed, int count) {}

    public static Summary of(Delta delta) {
        return of(delta, Integer.MAX_VALUE);
    }

    /** The form that history keeps: exact counts, and the first ids of each list. */
    public static Summary abridged(Delta delta) {
        return of(delta, IDS_IN_HISTORY);
    }

    private static Summary of(Delta delta, int limit) {
        Graph before = delta.before();
        Graph after = delta.after();
        Map<Part, Map<Effect, Ids>> parts = new EnumMap<>(Part.class);
        parts.put(Part.NODES, sort(delta.nodeIds(), before.nodes()::containsKey, after.nodes()::containsKey, limit));
        parts.put(Part.EDGES, sort(delta.edgeIds(), before.edges()::containsKey, after.edges()::containsKey, limit));
        parts.put(
                Part.VARIABLES,
                sort(
                        variableKeys(delta),
                        before.variables().asMap()::containsKey,
                        after.variables().asMap()::containsKey,
                        limit));
        parts.put(
                Part.SUBGRAPHS,
                sort(nodesAndParents(delta), id -> isSubgraph(before, id), id -> isSubgraph(after, id), limit));
        Map<String, List<String>> marks = new TreeMap<>();
        delta.writtenNodes().stream()
                .filter(node -> before.nodes().containsKey(node.id()))
                .limit(limit)
                .forEach(node -> marks.put(
                        Text.asKey(node.id()),
                        marks(requireNonNull(before.nodes().get(node.id())).json(), node.json())));
        return new Summary(
                parts,
                marks,
                after.properties()
                        .differenceFrom(before.properties())
                        .propertyStream()
                        .map(Map.Entry::getKey)
                        .toList());
    }

    private static Map<Effect, Ids> sort(Set<String> ids, Predicate<String> was, Predicate<String> is, int limit) {
        Map<Effect, Ids> byEffect = new EnumMap<>(Effect.class);
        ids.stream()
                .filter(was.or(is))
                .collect(Collectors.groupingBy(
                        id -> !was.test(id) ? Effect.ADDED : is.test(id) ? Effect.CHANGED : Effect.REMOVED))
                .forEach((effect, all) ->
                        byEffect.put(effect, new Ids(all.stream().limit(limit).toList(), all.size())));
        return byEffect;
    }

    private static Set<String> variableKeys(Delta delta) {
        return delta.variableChanges().stream()
                .map(change ->
                        change instanceof Change.SetVariable set ? set.key() : ((Change.RemoveVariable) change).key())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** A subgraph counts as changed when it, or one of its direct members, did. */
    private static Set<String> nodesAndParents(Delta delta) {
        Set<String> ids = new TreeSet<>(delta.nodeIds());
        for (Graph graph : List.of(delta.before(), delta.after())) {
            delta.nodeIds()
                    .forEach(id -> Optional.ofNullable(graph.nodes().get(id))
                            .flatMap(Node::parentId)
                            .ifPresent(ids::add));
        }
        return ids;
    }

    private static boolean isSubgraph(Graph graph, String id) {
        Node node = graph.nodes().get(id);
        return node != null && node.isSubgraph();
    }

    private static List<String> marks(ObjectNode before, ObjectNode after) {
        return Stream.concat(before.propertyStream(), after.propertyStream())
                .map(Map.Entry::getKey)
                .filter(key -> !Json.same(before.get(key), after.get(key)))
                .map(key -> LAYOUT.contains(key) ? "layout" : key.equals("state") ? "state" : "config")
                .distinct()
                .sorted()
                .toList();
    }

    /** This summary with each id replaced. */
    public Summary withIds(UnaryOperator<String> replace) {
        Map<Part, Map<Effect, Ids>> replaced = new EnumMap<>(Part.class);
        parts.forEach((part, byEffect) ->
                byEffect.forEach((effect, ids) -> replaced.computeIfAbsent(part, none -> new EnumMap<>(Effect.class))
                        .put(effect, new Ids(ids.listed().stream().map(replace).toList(), ids.count()))));
        Map<String, List<String>> marked = new TreeMap<>();
        marks.forEach((id, kinds) -> marked.put(replace.apply(id), kinds));
        return new Summary(replaced, marked, properties);
    }

    public Ids ids(Part part, Effect effect) {
        return parts.getOrDefault(part, Map.of()).getOrDefault(effect, new Ids(List.of(), 0));
    }

    /** The form that clients get, with every list and count present. */
    public ObjectNode toJson() {
        return toJson(false);
    }

    /** The form for storage, which leaves out what is empty and each count that its list already gives. */
    public ObjectNode toSparseJson() {
        return toJson(true);
    }

    private ObjectNode toJson(boolean sparse) {
        ObjectNode json = Json.object();
        for (Part part : Part.values()) {
            for (Effect effect : Effect.values()) {
                Ids ids = ids(part, effect);
                if (!sparse || ids.count() > 0) {
                    json.withObjectProperty(key(part)).set(key(effect), Json.texts(ids.listed()));
                }
                if (!sparse || ids.count() > ids.listed().size()) {
                    json.withObjectProperty(key(part))
                            .withObjectProperty("counts")
                            .put(key(effect), ids.count());
                }
            }
        }
        if (!sparse || !marks.isEmpty()) {
            ObjectNode marked = json.withObjectProperty("nodes").putObject("marks");
            marks.forEach((id, kinds) -> marked.set(id, Json.texts(kinds)));
        }
        return sparse && properties.isEmpty() ? json : json.set("properties", Json.texts(properties));
    }

    /** Reads either form. */
    public static Summary read(JsonNode json) {
        Map<Part, Map<Effect, Ids>> parts = new EnumMap<>(Part.class);
        for (Part part : Part.values()) {
            Map<Effect, Ids> byEffect = new EnumMap<>(Effect.class);
            for (Effect effect : Effect.values()) {
                List<String> listed = texts(json.path(key(part)).path(key(effect)));
                if (!listed.isEmpty()) {
                    byEffect.put(
                            effect,
                            new Ids(
                                    listed,
                                    json.path(key(part))
                                            .path("counts")
                                            .path(key(effect))
                                            .asInt(listed.size())));
                }
            }
            parts.put(part, byEffect);
        }
        Map<String, List<String>> marks = new TreeMap<>();
        json.path("nodes").path("marks").forEachEntry((id, kinds) -> marks.put(id, texts(kinds)));
        return new Summary(parts, marks, texts(json.path("properties")));
    }

    private static List<String> texts(JsonNode list) {
        return list.valueStream().map(JsonNode::asText).toList();
    }

    private static String key(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
