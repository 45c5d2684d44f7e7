package dev.graphkeep.format.n8n;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.flowfile.diff.Output;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.format.tool.QuirkRestorer;
import dev.graphkeep.format.tool.Reading;
import dev.graphkeep.format.tool.Sides;
import dev.graphkeep.format.tool.Tool;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Order;
import dev.graphkeep.graph.Problem;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An n8n workflow. A handle is a kind of connection and an index, such as {@code main:0}. */
public final class N8n implements Tool {
    /** What changes without an edit. It is left to the quirks. */
    private static final List<String> NOISE = List.of(
            "versionId",
            "versionCounter",
            "updatedAt",
            "activeVersion",
            "activeVersionId",
            "triggerCount",
            "staticData",
            "meta");

    private static final Pattern SINGLE_INPUT = Pattern.compile(
            "ai_(languageModel|memory|outputParser|embedding|vectorStore|retriever|textSplitter|reranker):\\d+");
    private static final String NODE = "node";
    private static final String CONNECTIONS = "connections";
    private static final String PINNED = "pinData";

    /** In the graph's note: the file is a list of one workflow, as n8n's command line writes it. */
    private static final String IN_LIST = "inList";

    /** In the graph's note: the ids of the nodes in {@code connections}, in its order. */
    private static final String SOURCES = "sources";

    @Override
    public String name() {
        return "n8n";
    }

    @Override
    public boolean recognises(JsonNode document) {
        JsonNode workflow = document.isArray() ? document.path(0) : document;
        JsonNode nodes = workflow.path("nodes");
        return nodes.isArray()
                && nodes.valueStream().allMatch(node -> node.has("name") && node.has("type"))
                && (workflow.path(CONNECTIONS).isObject()
                        || (!workflow.has("edges") && nodes.valueStream().anyMatch(node -> node.has("typeVersion"))));
    }

    @Override
    public void read(JsonNode document, Reading reading) {
        if (document.isArray() && document.size() != 1) {
            throw new DocumentException("This file holds " + document.size()
                    + " n8n workflows, and a graph is one; export them with n8n export:workflow --all --separate");
        }
        Fields workflow = document.isArray() ? Fields.of(document.get(0), "/0") : Fields.of(document);
        if (document.isArray()) {
            reading.note().put(IN_LIST, true);
        }
        List<Fields> nodes = workflow.list("nodes", Fields::of);
        List<String> ids = NodeIds.of(nodes, reading.stored());
        // Of two nodes with one name, n8n runs the last.
        Map<String, String> idByName = new HashMap<>();
        IntStream.range(0, nodes.size()).forEach(i -> idByName.put(nodes.get(i).text("name"), ids.get(i)));
        for (int i = 0; i < nodes.size(); i++) {
            readNode(
                    nodes.get(i),
                    ids.get(i),
                    ids.get(i).equals(idByName.get(nodes.get(i).text("name"))),
                    workflow.json(),
                    reading);
        }
        Fields all = workflow.optionalObject(CONNECTIONS).orElse(Fields.of(Json.object()));
        List<String> sources = Json.keys(all.json());
        // A rename moves a source to the end of the file's list. Sorted so, that changes the order of no edge.
        sources.stream()
                .sorted(Comparator.comparing(source -> idByName.getOrDefault(source, "")))
                .forEach(source -> all.optionalObject(source)
                        .ifPresent(kinds -> readConnections(source, kinds, idByName, reading)));
        reading.note()
                .set(
                        SOURCES,
                        Json.texts(sources.stream()
                                .map(idByName::get)
                                .filter(Objects::nonNull)
                                .toList()));
        reading.graph(
                workflow.json().path("name"),
                ToolFields.copy(workflow.json(), "name", "nodes", CONNECTIONS, PINNED)
                        .without(NOISE),
                workflow.json());
    }

    private static void readNode(Fields given, String id, boolean ownsName, JsonNode workflow, Reading reading) {
        JsonNode json = given.json();
        String name = given.text("name");
        ObjectNode inFile = Json.object().set(NODE, json);
        ObjectNode node = reading.node(id, given.text("type"), inFile).put("name", name);
        ToolFields.setPosition(node, json.at("/position/0"), json.at("/position/1"));
        ToolFields.setIf(JsonNode::isObject, node, "config", json.path("parameters"));
        ToolFields.keepRest(json, node, "id", "name", "type", "position", "parameters");
        ObjectNode note = Json.object().put(NodeNames.MENTIONED_AS, name);
        given.optionalText("id").filter(own -> !own.equals(id)).ifPresent(own -> note.put(NodeIds.OWN_ID, own));
        if (ownsName) {
            ToolFields.setIf(
                    JsonNode::isObject,
                    inFile,
                    CONNECTIONS,
                    workflow.path(CONNECTIONS).path(name));
            ToolFields.setIf(
                    JsonNode::isContainerNode,
                    node,
                    PINNED,
                    workflow.path(PINNED).path(name));
        } else {
            note.put(NodeNames.SHARES_NAME, true);
            reading.warn("Several nodes are named " + Text.quote(name) + "; the connections belong to the last");
        }
        node.set(Notes.FIELD, note);
    }

    private static void readConnections(String source, Fields kinds, Map<String, String> idByName, Reading reading) {
        kinds.json().fieldNames().forEachRemaining(kind -> {
            List<List<Fields>> outputs = kinds.optionalList(
                            kind,
                            (output, place) ->
                                    output.isNull() ? List.<Fields>of() : Fields.elements(output, place, Fields::of))
                    .orElse(List.of());
            for (int output = 0; output < outputs.size(); output++) {
                for (Fields connection : outputs.get(output)) {
                    String target = connection.text(NODE);
                    String from = idByName.get(source);
                    String to = idByName.get(target);
                    if (from == null || to == null) {
                        reading.warn("The connection from " + Text.quote(source) + " to " + Text.quote(target)
                                + " is not an edge: there is no node " + Text.quote(from == null ? source : target));
                    } else {
                        reading.edge(
                                from,
                                kind + ":" + output,
                                to,
                                connection.optionalText("type").orElse(kind) + ":"
                                        + connection.optionalCount("index").orElse(0L));
                    }
                }
            }
        });
    }

    @Override
    public JsonNode write(Graph edited, QuirkRestorer restorer) {
        Map<String, String> names = NodeNames.inFile(edited);
        Graph graph = NodeNames.mentioning(edited, names);
        Map<String, ObjectNode> outgoing = outgoing(graph, names);
        ObjectNode workflow = Json.object().put("name", graph.properties().name());
        ArrayNode nodes = workflow.putArray("nodes");
        ObjectNode connections = workflow.putObject(CONNECTIONS);
        Map<String, JsonNode> bySource = new LinkedHashMap<>();
        for (Node node : Order.sorted(graph.nodes().values())) {
            String name = requireNonNull(names.get(node.id()));
            ObjectNode built = Json.object().set(NODE, writeNode(node, name));
            Optional.ofNullable(outgoing.get(node.id())).ifPresent(kinds -> built.set(CONNECTIONS, kinds));
            JsonNode restored = restorer.restore(node, built);
            nodes.add(restored.get(NODE));
            Optional.ofNullable(restored.get(CONNECTIONS)).ifPresent(kinds -> bySource.put(node.id(), kinds));
            if (node.json().has(PINNED)) {
                workflow.withObjectProperty(PINNED).set(name, node.json().get(PINNED));
            }
        }
        Stream.concat(ToolFields.texts(Notes.of(graph).path(SOURCES)), bySource.keySet().stream())
                .filter(bySource::containsKey)
                .forEach(id -> connections.set(requireNonNull(names.get(id)), bySource.get(id)));
        graph.properties().attributes().path(name()).forEachEntry(workflow::putIfAbsent);
        JsonNode file = restorer.restore(null, workflow);
        return Notes.of(graph).has(IN_LIST) ? Json.array().add(file) : file;
    }

    private static ObjectNode writeNode(Node node, String name) {
        ObjectNode json =
                Json.object().set("parameters", ToolFields.copy(node.json().path("config")));
        json.put("id", NodeIds.inFile(node)).put("name", name).put("type", node.template());
        json.set("typeVersion", node.json().has("typeVersion") ? node.json().get("typeVersion") : IntNode.valueOf(1));
        return ToolFields.addRest(node, json.set("position", ToolFields.position(node)));
    }

    private static Map<String, ObjectNode> outgoing(Graph graph, Map<String, String> names) {
        Map<String, ObjectNode> bySource = new LinkedHashMap<>();
        for (Edge edge : Order.sorted(graph.edges().values())) {
            Port from = Port.of(edge.sourceHandle(), "main").orElseThrow();
            Port to = Port.of(edge.targetHandle(), from.kind()).orElseThrow();
            ArrayNode outputs = bySource.computeIfAbsent(edge.source(), none -> Json.object())
                    .withArrayProperty(from.kind());
            while (outputs.size() <= from.index()) {
                outputs.addArray();
            }
            ((ArrayNode) outputs.get(from.index()))
                    .addObject()
                    .put(NODE, names.get(edge.target()))
                    .put("type", to.kind())
                    .put("index", to.index());
        }
        return bySource;
    }

    /** An input or an output. A handle may leave out either part. */
    private record Port(String kind, int index) {
        private static final Pattern HANDLE = Pattern.compile("(?s)(?:(.*):)?(\\d{1,4})|(main|ai_\\w+)?");

        static Optional<Port> of(String handle, String usualKind) {
            Matcher parts = HANDLE.matcher(handle);
            return !parts.matches()
                    ? Optional.empty()
                    : Optional.of(
                            parts.group(2) == null
                                    ? new Port(requireNonNullElse(parts.group(3), usualKind), 0)
                                    : new Port(
                                            requireNonNullElse(parts.group(1), usualKind),
                                            Integer.parseInt(parts.group(2))));
        }
    }

    @Override
    public Optional<String> flaw(Graph graph, Node node) {
        return node.isSubgraph() ? Optional.of("is a subgraph") : Optional.empty();
    }

    @Override
    public Optional<String> flaw(Graph graph, Edge edge) {
        return Stream.of(edge.sourceHandle(), edge.targetHandle())
                .filter(handle -> Port.of(handle, "").isEmpty())
                .findFirst()
                .map(handle ->
                        "has the handle " + Text.quote(handle) + ", which is not a kind and an index such as main:0");
    }

    @Override
    public Sides align(Sides sides, Consumer<String> warn) {
        return NodeNames.align(sides, warn);
    }

    @Override
    public Optional<Problem> clash(Sides sides, Graph graph, Node node) {
        String name = NodeNames.of(node);
        return graph.nodes().headMap(node.id()).values().stream()
                        .anyMatch(other -> NodeNames.of(other).equals(name))
                ? Optional.of(Problem.of(node, "/name", "has the same name as another node"))
                : Optional.empty();
    }

    @Override
    public Optional<Problem> clash(Sides sides, Graph graph, Edge edge) {
        return SINGLE_INPUT.matcher(edge.targetHandle()).matches()
                        && ToolFields.rivalsOf(graph, edge).findAny().isPresent()
                ? Optional.of(Problem.of(edge, "", "is one of two connections into an input that takes one"))
                : Optional.empty();
    }

    @Override
    public Optional<String> mistake(Graph graph, Edge edge) {
        return Port.of(edge.sourceHandle(), "main")
                .flatMap(from -> Port.of(edge.targetHandle(), from.kind())
                        .filter(to -> !to.kind().equals(from.kind())))
                .map(to -> "joins an output and an input of different kinds");
    }

    /** A Switch has an output for each rule, and a text classifier for each category. */
    @Override
    public Optional<Output> outputOf(Graph graph, Edge edge) {
        JsonNode config =
                requireNonNull(graph.nodes().get(edge.source())).json().path("config");
        return Stream.of("/rules/values", "/rules/rules", "/categories/categories")
                .map(config::at)
                .filter(JsonNode::isArray)
                .findFirst()
                .flatMap(rules -> Port.of(edge.sourceHandle(), "main")
                        .map(port ->
                                new Output(port.index(), rules.valueStream().toList())));
    }

    @Override
    public String mentionedAs(Node node) {
        return NodeNames.mentionedAs(node);
    }

    @Override
    public Stream<String> mentions(Node node) {
        return Expressions.mentions(node.json().path("config")).stream();
    }

    @Override
    public String schemaOf(Node node) {
        return node.template() + "@" + node.json().path("typeVersion").asDouble(1);
    }
}
