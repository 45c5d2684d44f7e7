package dev.graphkeep.remote;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.Node;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.service.Audit;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Intent;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Stores;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** One environment: a Graphkeep in this process, with the graph {@code desk} and a remote named {@code origin}. */
final class Site implements AutoCloseable {
    static final GraphKey DESK = GraphKey.of("desk");
    static final String DOCUMENT = """
            name: Desk
            nodes:
            - {id: triage, template: agent, config: {prompt: "Read it.\\nSort it.\\nBe brief.\\n", model: small, temperature: 0}}
            - {id: reply, template: agent, config: {model: small}}
            - {id: spare, template: agent}
            edges: [{source: triage, target: reply}]
            variables: [{key: tone, value: kind}]
            """;

    final Graphkeep graphkeep;

    /** Pairs of a setting and its value. A name in lower case is one of the remote's. */
    Site(String... pairs) {
        String[] named = pairs.clone();
        for (int i = 0; i < named.length; i += 2) {
            named[i] = named[i].matches("[a-z]\\w*") ? "graph.remotes.origin." + named[i] : named[i];
        }
        graphkeep = new Graphkeep(
                Stores.settings(Stream.concat(Stream.of("graph.remotes.origin.everyMs", "0"), Arrays.stream(named))
                        .toArray(String[]::new)),
                Stores.ON_NEW_THREADS);
        graphkeep.start();
    }

    Remote remote(String name) {
        return graphkeep.remotes().stream()
                .filter(each -> each.settings().name().equals(name))
                .findAny()
                .orElseThrow();
    }

    JsonNode sync() {
        return remote("origin").sync(SyncRequest.PLAIN).toJson();
    }

    JsonNode preview() {
        return remote("origin")
                .sync(SyncRequest.read(Json.object(), true, Audit.Who.of(by("cleo", ""))))
                .toJson();
    }

    /** Syncs, and sends each conflict of an answer back with a side. */
    JsonNode settle(JsonNode answer, String side) {
        List<JsonNode> conflicts = answer.findValues("conflicts").stream()
                .flatMap(JsonNode::valueStream)
                .toList();
        assertThat(conflicts).isNotEmpty();
        return resolve(Json.array(
                conflicts, conflict -> ((ObjectNode) conflict).deepCopy().put("side", side)));
    }

    JsonNode resolve(JsonNode resolutions) {
        return remote("origin")
                .sync(SyncRequest.read(
                        Json.object().set("resolutions", resolutions), false, Audit.Who.of(by("cleo", ""))))
                .toJson();
    }

    /** Syncs, which must find nothing to do. */
    void assertQuiet() {
        JsonNode answer = sync();
        assertThat(Stream.of("pulled", "pushed", "held").map(answer::get))
                .as(answer.toString())
                .allMatch(JsonNode::isEmpty);
    }

    static Intent by(String name, String message) {
        return Intent.of(Base.HEAD, new Author(name, name + "@example.com"), message, Stores.patiently());
    }

    Site create(String id) {
        return save(id, Fixtures.json(DOCUMENT));
    }

    Site save(String id, JsonNode document) {
        graphkeep.saves().put(GraphKey.of(id), GraphDocument.read(document), by("ada", "Start " + id));
        return this;
    }

    /** Sets a setting of {@code triage}. */
    long set(String key, Object value, Intent intent) {
        ObjectNode node = head().graph().nodes().get("triage").json().deepCopy();
        node.withObjectProperty("config").set(key, Fixtures.json(value.toString()));
        return edit(graph -> graph.with(Node.read(node, "")), intent);
    }

    long set(String key, Object value) {
        return set(key, value, by("ada", "Set " + key + " to " + value));
    }

    long edit(UnaryOperator<Graph> change, Intent intent) {
        return graphkeep
                .saves()
                .put(DESK, GraphDocument.read(change.apply(head().graph()).writeTo(Json.object())), intent)
                .head()
                .version();
    }

    long setVariable(String key, String value) {
        return edit(graph -> graph.with(graph.variables().with(key, TextNode.valueOf(value))), by("ada", "Set " + key));
    }

    void activate(long version) {
        graphkeep.saves().activate(DESK, version, by("cleo", ""));
    }

    Head head() {
        return graphkeep.store().head(DESK).orElseThrow();
    }

    String setting(String key) {
        return head().graph()
                .nodes()
                .get("triage")
                .json()
                .path("config")
                .path(key)
                .asText();
    }

    boolean shows(String id) {
        return graphkeep.graphs().find(GraphKey.of(id)).isPresent();
    }

    /** Each version's author and message, oldest first. */
    List<String> history() {
        return graphkeep
                .store()
                .newestFirst(DESK)
                .sorted(Comparator.comparing(Entry::version))
                .map(entry ->
                        entry.byline().author().name() + ": " + entry.byline().message())
                .toList();
    }

    @Override
    public void close() {
        graphkeep.close();
    }
}
