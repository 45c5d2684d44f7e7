package dev.graphkeep.store.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.ReadLimits;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.EdgeIdMismatchException;
import dev.graphkeep.graph.Entity;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Variables;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.StoreException;
import java.util.Optional;

/** What one file of a tree holds. */
public sealed interface Content {
    /** A file that could be read. */
    sealed interface Part extends Content permits OfEntity, OfVariables, Meta {
        Slot slot();

        JsonNode toJson();

        /** A graph with this part in place of its own. */
        Graph into(Graph graph);

        /** Whether the file says what that version says. */
        default boolean agreesWith(Snapshot snapshot) {
            return Content.of(snapshot, slot())
                    .map(expected -> Json.same(expected.toJson(), toJson()))
                    .orElse(false);
        }
    }

    /** A node's or an edge's file. */
    record OfEntity(Entity entity) implements Part {
        @Override
        public Slot slot() {
            return entity instanceof Node ? Slot.node(entity.id()) : Slot.edge(entity.id());
        }

        @Override
        public JsonNode toJson() {
            return entity.json();
        }

        @Override
        public Graph into(Graph graph) {
            return graph.with(entity);
        }
    }

    /** The variables file. */
    record OfVariables(Variables variables) implements Part {
        @Override
        public Slot slot() {
            return Slot.VARIABLES;
        }

        @Override
        public JsonNode toJson() {
            return variables.toJson();
        }

        @Override
        public Graph into(Graph graph) {
            return graph.with(variables);
        }

        @Override
        public boolean agreesWith(Snapshot snapshot) {
            return variables.equals(snapshot.graph().variables());
        }
    }

    /** A file that is no part of a graph, and why. */
    record Unreadable(String reason) implements Content {}

    /** What a version's file for a slot holds, if the version needs one. */
    static Optional<Part> of(Snapshot snapshot, Slot slot) {
        Graph graph = snapshot.graph();
        return switch (slot.kind()) {
            case NODE -> Optional.ofNullable(graph.nodes().get(slot.id())).map(OfEntity::new);
            case EDGE -> Optional.ofNullable(graph.edges().get(slot.id())).map(OfEntity::new);
            case VARIABLES ->
                graph.variables().asMap().isEmpty()
                        ? Optional.empty()
                        : Optional.of(new OfVariables(graph.variables()));
            case META ->
                Optional.of(new Meta(snapshot.version(), snapshot.updatedAt(), graph.properties(), Json.object()));
        };
    }

    /**
     * Reads the file at a path that {@link Slot.Kind#of} accepts.
     *
     * @param graphId the name for a graph whose meta file gives none
     * @throws StoreException.Refused if it is a meta file in a newer format
     */
    static Content read(String path, byte[] bytes, String graphId) {
        try {
            if (hasConflictMarkers(bytes)) {
                return new Unreadable("it holds conflict markers");
            }
            JsonNode json = Syntax.ofFile(path).orElseThrow().read(bytes, ReadLimits.DEEPEST_GRAPH);
            if (json.isMissingNode()) {
                return new Unreadable("it is empty");
            }
            return switch (Slot.Kind.of(path).orElseThrow()) {
                case NODE -> new OfEntity(Node.read(withId(json, path), "").savedOver(null));
                case EDGE -> new OfEntity(Edge.read(json, ""));
                case VARIABLES -> new OfVariables(Variables.read(json, ""));
                case META -> Meta.read(Fields.of(json), path, graphId);
            };
        } catch (DocumentException | InvalidGraphException | EdgeIdMismatchException e) {
            return new Unreadable(String.valueOf(e.getMessage()));
        }
    }

    private static boolean hasConflictMarkers(byte[] bytes) {
        String text = new String(bytes, ISO_8859_1);
        return text.startsWith("<<<<<<< ") || text.contains("\n<<<<<<< ") || text.contains("\n>>>>>>> ");
    }

    private static JsonNode withId(JsonNode json, String path) {
        if (!(json instanceof ObjectNode object) || json.hasNonNull("id")) {
            return json;
        }
        return FileNames.idOf(path.substring(path.indexOf('/') + 1))
                .map(id ->
                        Json.object().put("id", id).<ObjectNode>setAll(object).put("id", id))
                .orElse(object);
    }
}
