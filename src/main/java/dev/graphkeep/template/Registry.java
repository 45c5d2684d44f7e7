package dev.graphkeep.template;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Problem;
import dev.graphkeep.graph.change.Delta;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The templates that nodes may use. {@link #OPEN} stands for no registry, and accepts anything. */
public final class Registry {
    public static final Registry OPEN = new Registry(Map.of(), true);

    private final Map<String, Template> templates;
    private final boolean open;

    Registry(Map<String, Template> templates, boolean open) {
        this.templates = templates;
        this.open = open;
    }

    /**
     * The outcome of a check.
     *
     * @param delta what to save, which lacks any config keys that were stripped
     * @param stripped those keys, as JSON pointers by node id
     */
    public record Checked(Delta delta, List<Problem> problems, Map<String, List<String>> stripped) {}

    public ArrayNode toJson() {
        return Json.array(templates.values(), Template::json);
    }

    /** Checks what a delta writes, and the edges of any node whose template it changes. The rest may be out of date. */
    public Checked check(Delta delta, UnknownConfigKeys policy) {
        if (open) {
            return new Checked(delta, List.of(), Map.of());
        }
        List<Problem> problems = new ArrayList<>();
        Map<String, List<String>> stripped = new TreeMap<>();
        Set<Edge> edges = new LinkedHashSet<>(delta.writtenEdges());
        Graph graph = delta.after();
        for (Node node : delta.writtenNodes()) {
            graph = graph.with(checkNode(node, policy, problems, stripped));
            Node old = delta.before().nodes().get(node.id());
            if (old != null && !old.template().equals(node.template())) {
                graph.edgesAt(node.id()).stream().map(graph.edges()::get).forEach(edges::add);
            }
        }
        for (Edge edge : edges) {
            checkHandle(
                            edge,
                            "sourceHandle",
                            edge.sourceHandle(),
                            graph.nodes().get(edge.source()),
                            Template::sourcePorts)
                    .ifPresent(problems::add);
            if (!edge.leavesGraph()) {
                checkHandle(
                                edge,
                                "targetHandle",
                                edge.targetHandle(),
                                graph.nodes().get(edge.target()),
                                Template::targetPorts)
                        .ifPresent(problems::add);
            }
        }
        return new Checked(delta.endingAt(graph), problems, stripped);
    }

    /** A node without the config keys that its template does not know, as engines are to see it. */
    public Node withoutUnknownKeys(Node node) {
        Optional<ConfigSchema> schema = Optional.ofNullable(templates.get(node.template()))
                .flatMap(Template::schema)
                .filter(any -> node.json().has("config"));
        return schema.map(known ->
                        node.with("config", known.withoutUnknownKeys(node.json().get("config"), new ArrayList<>())))
                .orElse(node);
    }

    private Node checkNode(
            Node node, UnknownConfigKeys policy, List<Problem> problems, Map<String, List<String>> stripped) {
        Template template = templates.get(node.template());
        if (template == null && !node.isSubgraph()) {
            problems.add(Problem.of(
                    node,
                    "/template",
                    "uses the template " + Text.quote(node.template()) + ", which is not in the registry"));
        }
        if (template == null || template.schema().isEmpty()) {
            return node;
        }
        ConfigSchema schema = template.schema().get();
        List<String> unknown = new ArrayList<>();
        JsonNode known = schema.withoutUnknownKeys(
                Fields.of(node.json()).optional("config").orElseGet(Json::object), unknown);
        problems.addAll(schema.check(node, known));
        if (policy == UnknownConfigKeys.REJECT) {
            unknown.forEach(path -> problems.add(
                    Problem.of(node, path, "has " + Text.quote(path) + ", which its template does not know")));
        } else if (policy == UnknownConfigKeys.STRIP && !unknown.isEmpty()) {
            stripped.put(node.id(), unknown);
            return node.with("config", known);
        }
        return node;
    }

    private Optional<Problem> checkHandle(
            Edge edge,
            String field,
            String handle,
            @Nullable Node node,
            Function<Template, Optional<List<String>>> ports) {
        Template template = node == null ? null : templates.get(node.template());
        if (template == null) {
            return Optional.empty();
        }
        return ports.apply(template)
                .filter(offered -> !offered.contains(handle))
                .map(offered -> Problem.of(
                        edge,
                        "/" + field,
                        "has the " + field + " " + Text.quote(handle) + ", but the template "
                                + Text.quote(template.name()) + " offers "
                                + (offered.isEmpty()
                                        ? "none"
                                        : offered.stream().map(Text::quote).collect(Collectors.joining(", ")))));
    }
}
