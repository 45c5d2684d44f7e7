package dev.graphkeep.template;

import static dev.graphkeep.testing.Fixtures.graph;
import static dev.graphkeep.testing.Fixtures.json;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Problem;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.testing.Folders;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegistryTest {
    private static final String TEMPLATES = """
            - name: agent
              sourcePorts: [out]
              targetPorts: []
              configSchema:
                $defs: {variable: {properties: {name: {type: string}}}}
                properties: {n: {type: integer, maximum: 9}, free: {type: object}, env: {items: {$ref: "#/$defs/variable"}}}
            - {name: step}
            """;

    @TempDir
    Path folder;

    private Registry.Checked check(Graph before, Graph after, UnknownConfigKeys policy) {
        Folders.write(folder.resolve("t.yml"), TEMPLATES);
        return new RegistryFiles(folder).current().check(Delta.between(before, after), policy);
    }

    private static Graph agent(String config) {
        return graph("{edges: [], nodes: [{id: a, template: agent, config: " + config + "}]}");
    }

    @Test
    void everyMisfitIsListed() {
        Graph graph = graph(
                "{nodes: [{id: a, template: agent, config: {n: 10}}, {id: b, template: nope}], edges: [{source: a, sourceHandle: x, target: a}]}");
        assertThat(check(Graph.empty("g"), graph, UnknownConfigKeys.STRIP).problems())
                .extracting(Problem::path)
                .containsExactly("/config/n", "/template", "/sourceHandle", "/targetHandle");
        assertThat(check(graph, graph.with(Node.read(json("{id: c, template: subgraph}"), "")), UnknownConfigKeys.STRIP)
                        .problems())
                .isEmpty();
    }

    @Test
    void changingATemplateChecksTheNodesEdgesAgain() {
        String graph =
                "{nodes: [{id: a, template: %s}, {id: b, template: step}], edges: [{source: a, sourceHandle: x, target: b}]}";
        assertThat(check(graph(graph.formatted("step")), graph(graph.formatted("agent")), UnknownConfigKeys.STRIP)
                        .problems())
                .hasSize(1);
    }

    @Test
    void unknownKeysAreStrippedKeptOrRefused() {
        Graph given = agent("{n: 1.0, typo: 1, free: {any: 1}, env: [{name: x, extra: 1}]}");
        Registry.Checked stripped = check(Graph.empty("g"), given, UnknownConfigKeys.STRIP);
        assertThat(stripped.problems()).isEmpty();
        assertThat(stripped.delta().after()).isEqualTo(agent("{n: 1, free: {any: 1}, env: [{name: x}]}"));
        assertThat(stripped.stripped().get("a")).containsExactly("/config/typo", "/config/env/0/extra");
        assertThat(check(Graph.empty("g"), given, UnknownConfigKeys.KEEP)
                        .delta()
                        .after())
                .isEqualTo(given);
        assertThat(check(Graph.empty("g"), given, UnknownConfigKeys.REJECT).problems())
                .hasSize(2);
    }

    @Test
    void aHugeExponentIsAProblemAndNoStall() {
        assertThat(check(Graph.empty("g"), agent("{n: 1e999999999}"), UnknownConfigKeys.STRIP)
                        .problems())
                .isNotEmpty();
    }

    @Test
    void aBrokenEditKeepsTheLastGoodRegistry() {
        Path file = folder.resolve("t.json");
        Folders.write(file, "{\"name\": 1}".getBytes(UTF_16));
        RegistryFiles files = new RegistryFiles(file);
        Folders.write(file, "[{\"name\": \"b\"},");
        files.refresh();
        assertThat(files.problem()).get().asString().contains("t.json", "line 1");
        assertThat(files.current().toJson()).isEqualTo(json("[{name: '1'}]"));
        Folders.write(file, "{\"templates\": [{\"name\": \"b\"}]}");
        files.refresh();
        assertThat(files.problem()).isEmpty();
        assertThat(files.current().toJson()).isEqualTo(json("[{name: b}]"));
    }

    @Test
    void aSchemaThatPointsOutsideItselfIsRefused() {
        Folders.write(folder.resolve("t.yaml"), "{name: a, configSchema: {$ref: 'http://127.0.0.1:1/schema.json'}}");
        assertThatThrownBy(() -> new RegistryFiles(folder))
                .isInstanceOf(DocumentException.class)
                .hasMessageContaining("configSchema");
    }
}
