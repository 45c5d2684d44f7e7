package dev.graphkeep.format.dify;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Text;
import dev.graphkeep.format.tool.Sides;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The variables that a Dify app declares, and its nodes' uses of them, each as {@code owner.name}. */
final class DifyVariables {
    private static final Pattern IN_TEXT = Pattern.compile("\\{\\{#([\\w-]+\\.\\w+)");
    private static final Map<String, String> OF_THE_APP =
            Map.of("env", "environment_variables", "conversation", "conversation_variables");

    private DifyVariables() {}

    /** A selector is a list that starts with an owner and a name, and a prompt has {@code {{#owner.name#}}}. */
    static Stream<String> usedIn(JsonNode value) {
        if (value.isTextual()) {
            return IN_TEXT.matcher(value.asText()).results().map(match -> match.group(1));
        }
        return Stream.concat(
                Stream.of(value)
                        .filter(list -> list.path(0).isTextual() && list.path(1).isTextual())
                        .map(list -> list.get(0).asText() + "." + list.get(1).asText()),
                value.valueStream().flatMap(DifyVariables::usedIn));
    }

    private static JsonNode workflow(Graph graph) {
        return graph.properties().attributes().path(Dify.NAME).path("workflow");
    }

    private static Set<String> declaredIn(Graph graph) {
        Set<String> names = new HashSet<>();
        OF_THE_APP.forEach((owner, field) -> workflow(graph)
                .path(field)
                .forEach(variable ->
                        names.add(owner + "." + variable.path("name").asText())));
        for (Node node : graph.nodes().values()) {
            JsonNode config = node.json().path("config");
            if (node.template().equals("start")) {
                config.path("variables")
                        .forEach(variable -> names.add(
                                node.id() + "." + variable.path("variable").asText()));
            }
            config.path("parameters")
                    .forEach(parameter ->
                            names.add(node.id() + "." + parameter.path("name").asText()));
            config.path("outputs").forEachEntry((name, output) -> names.add(node.id() + "." + name));
        }
        return names;
    }

    /** Each use of a variable that was there on the side that wrote it. */
    static Stream<String> lostIn(Sides sides, Graph merged) {
        Set<String> left = declaredIn(merged);
        return Stream.of(sides.ours(), sides.theirs())
                .flatMap(side -> {
                    Set<String> declared = declaredIn(side);
                    return merged.nodes().values().stream()
                            .filter(node -> side.nodes().containsKey(node.id()))
                            .flatMap(node -> usedIn(node.json().path("config"))
                                    .filter(name -> declared.contains(name)
                                            && !left.contains(name)
                                            && usedIn(requireNonNull(
                                                                    side.nodes().get(node.id()))
                                                            .json())
                                                    .anyMatch(name::equals))
                                    .map(name -> "The node "
                                            + Text.quote(
                                                    node.json().path("name").asText(node.id())) + " uses the variable "
                                            + Text.quote(name) + ", which the other side removed or renamed"));
                })
                .distinct();
    }

    /** Two new variables with one name are one variable, so theirs gets our id. */
    static Graph withOurIds(Sides sides) {
        ObjectNode settings = ToolFields.copy(
                        sides.theirs().properties().attributes().path(Dify.NAME))
                .deepCopy();
        for (String field : OF_THE_APP.values()) {
            List<String> old = workflow(sides.base()).path(field).findValuesAsText("id");
            settings.path("workflow")
                    .path(field)
                    .forEach(theirs -> workflow(sides.ours()).path(field).forEach(ours -> {
                        if (theirs instanceof ObjectNode added
                                && ours.has("id")
                                && ours.path("name").equals(theirs.path("name"))
                                && !old.contains(theirs.path("id").asText())
                                && !old.contains(ours.path("id").asText())) {
                            added.set("id", ours.get("id"));
                        }
                    }));
        }
        return ToolFields.withAttribute(sides.theirs(), Dify.NAME, settings);
    }
}
