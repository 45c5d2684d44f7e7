package dev.graphkeep.format.comfyui;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.NotFinite;
import dev.graphkeep.document.Text;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.format.tool.QuirkRestorer;
import dev.graphkeep.format.tool.Reading;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Order;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The form that ComfyUI's API takes: nodes by id, in whose inputs {@code [source, output]} stands for a link. */
final class ApiPrompt {
    private static final String PROMPT = "prompt";
    private static final String TYPE = "class_type";
    private static final String INPUTS = "inputs";
    private static final String META = "_meta";

    /** In the graph's note: {@code prompt} for the nodes alone, or {@code request} for a body that holds them. */
    private static final String FORM = "api";

    private ApiPrompt() {}

    static boolean recognises(JsonNode document) {
        return holdsNodes(document) || holdsNodes(document.path(PROMPT));
    }

    private static boolean holdsNodes(JsonNode value) {
        return value.isObject() && !value.isEmpty() && value.valueStream().allMatch(node -> node.has(TYPE));
    }

    static boolean isFormOf(Graph graph) {
        return Notes.of(graph).has(FORM);
    }

    static void read(JsonNode document, Reading reading) {
        boolean bare = holdsNodes(document);
        Fields prompt = bare ? Fields.of(document) : Fields.of(document).object(PROMPT);
        reading.note().put(FORM, bare ? PROMPT : "request");
        prompt.json().forEachEntry((id, json) -> {
            ObjectNode node = reading.node(id, prompt.object(id).text(TYPE), json);
            ToolFields.setIf(JsonNode::isTextual, node, "name", json.path(META).path("title"));
            ObjectNode config = node.putObject("config");
            prompt.object(id)
                    .optionalObject(INPUTS)
                    .ifPresent(inputs -> inputs.json().forEachEntry((input, value) -> {
                        boolean link = value.isArray()
                                && value.size() == 2
                                && value.get(0).isValueNode()
                                && value.get(1).isInt();
                        if (link && prompt.json().has(value.get(0).asText())) {
                            reading.edge(value.get(0).asText(), value.get(1).asText(), id, input);
                            return;
                        }
                        if (link && value.get(0).isTextual()) {
                            reading.warn("The input " + Text.quote(input) + " of node " + Text.quote(id)
                                    + " is not an edge: there is no node "
                                    + Text.quote(value.get(0).asText()));
                        }
                        config.set(input, NotFinite.toObjects(value));
                    }));
            ToolFields.keepRest(NotFinite.toObjects(json), node, TYPE, INPUTS, META);
            ToolFields.setIf(rest -> !rest.isEmpty(), node, META, ToolFields.copy(json.path(META), "title"));
        });
        reading.graph(
                MissingNode.getInstance(),
                bare ? Json.object() : ToolFields.copy(NotFinite.toObjects(document), PROMPT),
                bare ? Json.object().set(PROMPT, document) : document);
    }

    static JsonNode write(Graph graph, QuirkRestorer restorer) {
        Map<String, List<Edge>> incoming =
                Order.sorted(graph.edges().values()).stream().collect(Collectors.groupingBy(Edge::target));
        ObjectNode file = Json.object();
        ObjectNode prompt = file.putObject(PROMPT);
        for (Node node : Order.sorted(graph.nodes().values())) {
            ObjectNode inputs = ToolFields.copy(node.json().path("config"));
            incoming.getOrDefault(node.id(), List.of())
                    .forEach(edge -> inputs.putArray(edge.targetHandle())
                            .add(edge.source())
                            .add(Integer.parseInt("0" + edge.sourceHandle())));
            ObjectNode json = Json.object().<ObjectNode>set(INPUTS, inputs).put(TYPE, node.template());
            ObjectNode meta = Json.object();
            ToolFields.setIf(JsonNode::isTextual, meta, "title", node.json().path("name"));
            node.json().path(META).forEachEntry(meta::putIfAbsent);
            ToolFields.setIf(any -> !meta.isEmpty(), json, META, meta);
            prompt.set(node.id(), restorer.restore(node, NotFinite.fromObjects(ToolFields.addRest(node, json))));
        }
        NotFinite.fromObjects(graph.properties().attributes().path(ComfyUi.NAME))
                .forEachEntry(file::putIfAbsent);
        JsonNode restored = restorer.restore(null, file);
        return Notes.of(graph).path(FORM).asText().equals(PROMPT) ? restored.path(PROMPT) : restored;
    }
}
