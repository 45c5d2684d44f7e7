package dev.graphkeep.format.graphrefly;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Node;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A GraphReFly graph as frames change it: slices by their full {@code ::} paths, and mounts. */
final class LiveGraph {
    private static final String SEPARATOR = "::";

    private final NavigableMap<String, ObjectNode> slices = new TreeMap<>();
    private final NavigableSet<String> mounts = new TreeSet<>();

    /** Loads a snapshot. TypeScript's is flat, with a list of mounts; Rust's nests a snapshot for each, with local names. */
    void load(Fields snapshot, String prefix) {
        snapshot.optionalObject("nodes")
                .ifPresent(nodes -> nodes.json()
                        .forEachEntry((name, slice) -> add(prefix, name, Fields.of(slice, nodes.placeOf(name)))));
        JsonNode nested = snapshot.json().path("subgraphs");
        if (nested.isArray()) {
            nested.forEach(path -> mounts.add(path.asText()));
        }
        nested.forEachEntry((name, inner) -> {
            mounts.add(prefix + name);
            load(Fields.of(inner, snapshot.placeOf(name)), prefix + name + SEPARATOR);
        });
    }

    private void add(String prefix, String name, Fields slice) {
        slices.put(
                prefix + name,
                Json.shallowCopy(slice.json())
                        .put("type", slice.text("type"))
                        .set(
                                "deps",
                                Json.texts(slice.optionalList("deps", Fields::text).orElse(List.of()).stream()
                                        .map(dep -> prefix + dep)
                                        .toList())));
    }

    /** Applies a frame's change. One of a kind that is not known, or for a node that has gone, does nothing. */
    void apply(Fields change) {
        switch (change.text("kind")) {
            case "graph.add" -> add("", change.text("nodeId"), change.object("slice"));
            case "graph.remove" -> slices.remove(change.text("nodeId"));
            case "graph.mount" -> mounts.add(change.text("path"));
            case "graph.unmount" -> {
                String path = change.text("path");
                mounts.removeIf(mount -> mount.equals(path) || mount.startsWith(path + SEPARATOR));
                slices.keySet().removeIf(node -> node.startsWith(path + SEPARATOR));
            }
            case "node.set" ->
                slices.computeIfPresent(
                        change.text("path"),
                        (path, slice) -> slice.set("value", change.json().get("value")));
            case "node.invalidate" ->
                slices.computeIfPresent(change.text("path"), (path, slice) -> slice.without("value"));
            default -> {}
        }
    }

    /** The graph as a Graphkeep document. */
    ObjectNode toDocument(String name, Consumer<String> warn) {
        ObjectNode document = Json.object().put("name", name);
        ArrayNode nodes = document.putArray("nodes");
        ArrayNode edges = document.putArray("edges");
        mounts.forEach(path -> nodes.add(placed(path).put("template", Node.SUBGRAPH)));
        slices.forEach((path, slice) -> {
            // Null clears the state that an earlier import stored.
            ObjectNode node = placed(path)
                    .put("template", slice.get("type").asText())
                    .set("state", slice.has("value") ? Json.object().set("value", slice.get("value")) : null);
            Stream.of("meta", "annotation")
                    .filter(field ->
                            slice.path(field).isTextual() || !slice.path(field).isEmpty())
                    .forEach(field -> node.set(field, slice.get(field)));
            nodes.add(node);
            for (int i = 0; i < slice.get("deps").size(); i++) {
                String dep = slice.get("deps").get(i).asText();
                boolean repeated = slice.get("deps")
                        .valueStream()
                        .limit(i)
                        .anyMatch(earlier -> earlier.asText().equals(dep));
                if (slices.containsKey(dep)) {
                    ObjectNode edge = edges.addObject()
                            .put("source", dep)
                            .put("target", path)
                            .put("index", i);
                    if (repeated) {
                        edge.put("targetHandle", String.valueOf(i));
                    }
                } else {
                    warn.accept("Node " + Text.quote(path) + " depends on " + Text.quote(dep)
                            + ", which is not in the graph");
                }
            }
        });
        return document;
    }

    /** A node in the nearest mount above it. */
    private ObjectNode placed(String path) {
        for (int end = path.lastIndexOf(SEPARATOR); end > 0; end = path.lastIndexOf(SEPARATOR, end - 1)) {
            if (mounts.contains(path.substring(0, end))) {
                return Json.object().put("id", path).put("parentId", path.substring(0, end));
            }
        }
        return Json.object().put("id", path);
    }
}
