package dev.graphkeep.routing;

import static dev.graphkeep.testing.Fixtures.json;
import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.intent;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.service.Base;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RouterTest {
    @TempDir
    Path root;

    private Graphkeep graphkeep;

    @BeforeEach
    void open() {
        graphkeep = new Graphkeep(
                Stores.settings(
                        "GRAPH_DATA_PATH",
                        root.toString(),
                        "GRAPH_TEMPLATES_PATH",
                        "examples/templates.yaml",
                        "GRAPH_UNKNOWN_CONFIG_KEYS",
                        "keep"),
                Runnable::run);
    }

    private void save(GraphKey key, String rest) {
        graphkeep.saves().put(key, GraphDocument.read(json("{" + rest + "}")), intent(Base.HEAD));
    }

    private void saveEdges(String edges) {
        save(
                KEY,
                "nodes: [{id: a, template: subgraph}, {id: b, template: subgraph, kafkaTopic: bees}, {id: 'c/é', template: subgraph}], edges: ["
                        + edges + "]");
    }

    private Decision route(String document, int hops) {
        return graphkeep.routing().route(KEY, new Hop("a", json(document), json("{via: mail}"), hops));
    }

    @Test
    void everyMatchingEdgeIsTakenInPriorityOrderByTheActiveVersion() {
        saveEdges(
                "{source: a, target: b, priority: 2}, {source: a, target: 'c/é', priority: -1}, {source: a, target: a, condition: 'false'}");
        assertThat(route("{}", 0).next())
                .extracting(Decision.Next::topic)
                .satisfiesExactly(
                        topic -> assertThat(topic).matches("graphkeep\\.default\\.default\\.g\\.c--\\.[0-9a-f]{16}"),
                        topic -> assertThat(topic).isEqualTo("bees"));
        saveEdges("");
        assertThat(route("{}", 0).next()).isEmpty();
        graphkeep.saves().activate(KEY, 1, intent(Base.HEAD));
        assertThat(route("{}", 0).next()).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "document.n == 2.0",
                "document.f == 3",
                "document.f > 2",
                "document.n < 2.5",
                "document.none == null",
                "!has(document.gone)",
                "metadata.via == \"mail\"",
                "document.list.exists(x, x == 1.0)",
                "document.n in [2.0]",
                "document.ok"
            })
    void conditionsSeeJsonAsPeopleExpect(String condition) {
        saveEdges("{source: a, target: b, condition: '" + condition + "'}");
        Decision decision = route("{n: 2, f: 3.0, none: null, list: [1, null], ok: true}", 0);
        assertThat(decision.failures()).isEmpty();
        assertThat(decision.next()).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "condition: 'document.n >'|line 1, column 13",
                "condition: '1 + 1'|not a boolean",
                "condition: 'doc.n'|undeclared",
                "priority: high|a number",
                "maxHops: -1|whole number",
                "kafkaTopic: graph-updates|reserved"
            })
    void whatCannotRouteIsRefusedAtSave(String field, String message) {
        assertThatThrownBy(() -> saveEdges("{source: a, target: b, " + field + "}"))
                .isInstanceOf(InvalidGraphException.class)
                .hasMessageContainingAll("a-__b-", message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "document.gone == 1",
                "document.list",
                "document.list.all(x, document.list.all(y, document.list.all(z, true)))"
            })
    void aConditionThatFailsIsReportedAndTheOtherEdgesGoOn(String condition) {
        saveEdges("{source: a, target: b, condition: '" + condition + "'}, {source: a, target: a}");
        Decision decision = route("{list: [" + "1,".repeat(1000) + "]}", 0);
        assertThat(decision.next()).extracting(Decision.Next::node).containsExactly("a");
        assertThat(decision.failures())
                .extracting(Decision.Failure::reason, Decision.Failure::edge)
                .containsExactly(org.assertj.core.groups.Tuple.tuple(Decision.Reason.CONDITION_ERROR, "a-__b-"));
    }

    @Test
    void loopsAndOrphansAreDeadLetters() {
        saveEdges("{source: a, target: a, maxHops: 3}");
        assertThat(route("{}", 2).failures()).isEmpty();
        assertThat(route("{}", 3).failures())
                .extracting(Decision.Failure::reason)
                .containsExactly(Decision.Reason.MAX_HOPS);
        save(KEY, "nodes: [], edges: []");
        assertThat(route("{}", 0).failures())
                .extracting(Decision.Failure::reason)
                .containsExactly(Decision.Reason.UNKNOWN_NODE);
    }

    @Test
    void aCrossClusterEdgeFindsItsTopicWithinTheAccountAndConfigIsStripped() {
        saveEdges("{source: a, target: x, toClusterId: eu}");
        save(
                new GraphKey("acme", "far"),
                "clusterId: eu, edges: [], nodes: [{id: x, template: subgraph, kafkaTopic: not-ours}]");
        assertThat(route("{}", 0).next().get(0).topic()).isEqualTo("graphkeep.default.eu.g.x");
        save(
                GraphKey.of("far"),
                "clusterId: eu, edges: [], nodes: [{id: x, template: agent, kafkaTopic: ours, config: {prompt: p, unknown: 1}}]");
        assertThat(route("{}", 0).next())
                .containsExactly(new Decision.Next("a-__x-", "far", "x", "eu", "ours", json("{prompt: p}")));
        save(GraphKey.of("far"), "nodes: [], edges: []");
        assertThat(route("{}", 0).failures())
                .extracting(Decision.Failure::reason)
                .containsExactly(Decision.Reason.UNKNOWN_NODE);
        saveEdges("{source: a, target: b, kafkaTopic: graphkeep.acme.eu.far.x}");
        assertThat(route("{}", 0).failures())
                .extracting(Decision.Failure::reason)
                .containsExactly(Decision.Reason.UNDELIVERABLE);
    }

    @Test
    void anUnchangedConditionIsNotCompiledAgain() {
        assertThat(Condition.of("document.n == " + 1)).isSameAs(Condition.of("document.n == 1"));
    }

    @ParameterizedTest
    @CsvSource({"acme.eu,acme-eu", "acme-eu,acme.eu", "acme_eu,acme.eu"})
    void anAccountCannotSendToOneWhoseNameSimplifiesAlike(String sender, String owner) {
        GraphKey key = new GraphKey(sender, "desk");
        for (String account : List.of(owner, sender)) {
            String topic = Topics.derived(new GraphKey(account, "other"), "default", "billing");
            save(
                    key,
                    "nodes: [{id: a, template: subgraph}], edges: [{source: a, target: a, kafkaTopic: " + topic + "}]");
            assertThat(graphkeep
                            .routing()
                            .route(key, new Hop("a", json("{}"), json("{}"), 0))
                            .next())
                    .hasSize(account.equals(sender) ? 1 : 0);
        }
    }
}
