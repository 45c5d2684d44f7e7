package dev.graphkeep.graph.change;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Entity;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Order;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of nodes, edges and graphs that only an editor's canvas cares about. */
public enum EditorFields {
    /** What changes when someone only looks: the selection, the viewport, and what the editor measures. */
    STATE(List.of()),
    /** Those, and where and how large things are drawn, and in which order. */
    LAYOUT(List.of("/position", "/width", "/height", "/style/width", "/style/height", "/zIndex", "/" + Order.FIELD));

    /**
     * Where an imported node, edge or graph notes what only its file cares about. Each entry counts as editor state.
     */
    public static final String FILE_NOTE = "graphkeepFile";

    /** The attribute that says how far a file's Git history has been imported. */
    public static final String IMPORTED_COMMIT = "graphkeepImported";

    @SuppressWarnings("ImmutableEnumChecker") // It is unmodifiable.
    private final Set<String> ofEntities;

    private static final Set<String> OF_GRAPHS = Set.of(
            "/attributes/viewport",
            "/attributes/reactFlowOriginal/flow/viewport",
            "/attributes/reactFlowOriginal/wrapping/updated_at",
            "/attributes/reactFlowOriginal/wrapping/updatedDate",
            "/attributes/" + FILE_NOTE + "/*",
            "/attributes/" + IMPORTED_COMMIT);

    EditorFields(List<String> more) {
        ofEntities = Stream.concat(
                        Stream.of(
                                "/selected",
                                "/dragging",
                                "/resizing",
                                "/measured",
                                "/positionAbsolute",
                                "/" + FILE_NOTE + "/*"),
                        more.stream())
                .collect(Collectors.toUnmodifiableSet());
    }

    /** The fields of a node that are, or hold, one of these. */
    Set<String> topFieldsOfNodes() {
        return ofEntities.stream().map(path -> path.split("/", -1)[1]).collect(Collectors.toUnmodifiableSet());
    }

    private Set<String> of(String subject) {
        return switch (subject) {
            case "node", "edge" -> ofEntities;
            case "graph" -> OF_GRAPHS;
            default -> Set.of();
        };
    }

    /** Whether a JSON pointer into a {@code node}, an {@code edge} or the {@code graph} is one of these fields. */
    public boolean has(String subject, String path) {
        return of(subject).contains(path) || of(subject).contains(path.substring(0, path.lastIndexOf('/') + 1) + "*");
    }

    /** Whether two graphs differ in these fields at most. */
    public boolean areAllThatDiffers(Delta delta) {
        Graph before = delta.before();
        Graph after = delta.after();
        return !delta.changesVariables()
                && after.properties()
                        .differenceFrom(before.properties())
                        .without("attributes")
                        .isEmpty()
                && Json.same(
                        without("graph", "/attributes", before.properties().attributes()),
                        without("graph", "/attributes", after.properties().attributes()))
                && delta.nodeIds().stream()
                        .allMatch(id -> areSame(
                                "node", before.nodes().get(id), after.nodes().get(id)))
                && delta.edgeIds().stream()
                        .allMatch(id -> areSame(
                                "edge", before.edges().get(id), after.edges().get(id)));
    }

    private boolean areSame(String subject, @Nullable Entity a, @Nullable Entity b) {
        return a != null && b != null && Json.same(without(subject, "", a.json()), without(subject, "", b.json()));
    }

    /** The value at a path without these fields, or null if it holds nothing else. */
    public @Nullable JsonNode without(String subject, String path, JsonNode value) {
        if (has(subject, path)) {
            return null;
        }
        if (!value.isObject() || of(subject).stream().noneMatch(field -> field.startsWith(path + "/"))) {
            return value;
        }
        ObjectNode rest = Json.object();
        value.forEachEntry((key, field) -> Optional.ofNullable(without(subject, Json.pointer(path, key), field))
                .ifPresent(kept -> rest.set(key, kept)));
        return rest.isEmpty() ? null : rest;
    }
}
