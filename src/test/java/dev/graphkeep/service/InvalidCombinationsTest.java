package dev.graphkeep.service;

import static dev.graphkeep.testing.Fixtures.json;
import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.intent;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.merge.Conflict;
import dev.graphkeep.graph.merge.MergeConflictException;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever makes two valid sides invalid together is a conflict, and a side settles it at the least cost. */
class InvalidCombinationsTest {
    private static final GraphKey FORK = GraphKey.of("fork");
    private static final String BASE = """
   nodes:
     - {id: g, template: subgraph}
     - {id: h, template: subgraph}
     - {id: a, template: open, config: {note: x}}
     - {id: b, template: strict, config: {text: "a\\nb\\nc"}}
   edges: [{source: a, target: b, condition: "[1].all(x,\\ntrue &&\\ntrue)"}]
   """;

    @TempDir
    Path root;

    private static String set(String id, String path, String value) {
        return "{op: patchNode, id: " + id + ", patch: [{op: add, path: " + path + ", value: " + value + "}]}";
    }

    private static String condition(String text) {
        return "{op: putEdge, edge: {source: a, target: b, condition: \"" + text + "\"}}";
    }

    static Stream<Arguments> pairs() {
        return Stream.of(
                Arguments.of("cycle", set("g", "/parentId", "h"), set("h", "/parentId", "g")),
                Arguments.of("subgraph", set("g", "/template", "open"), set("a", "/parentId", "g")),
                Arguments.of(
                        "offers",
                        set("h", "/template", "strict"),
                        "{op: putEdge, edge: {source: h, sourceHandle: extra, target: a}}"),
                Arguments.of("/config/low", set("a", "/template", "strict"), set("a", "/config/low", "text")),
                Arguments.of("/config", set("b", "/config/low", "1"), set("b", "/config/high", "1")),
                Arguments.of(
                        "/config/text",
                        set("b", "/config/text", "\"aaaa\\nb\\nc\""),
                        set("b", "/config/text", "\"a\\nb\\ncccc\"")),
                Arguments.of(
                        "condition",
                        condition("[2].all(y,\\ntrue &&\\ntrue)"),
                        condition("[1].all(x,\\ntrue &&\\nx > 0)")),
                Arguments.of(
                        "GRAPH_MAX_NODES",
                        "{op: putNode, node: {id: x, template: open}}",
                        "{op: putNode, node: {id: y, template: open}}, {op: putEdge, edge: {source: y, target: a}}"));
    }

    private Graphkeep open() {
        Folders.write(root.resolve("templates/all.yaml"), """
    - {name: open}
    - name: strict
      sourcePorts: [""]
      configSchema:
        properties: {note: {}, high: {}, low: {type: number}, text: {maxLength: 8}}
        not: {required: [low, high]}
    """);
        return new Graphkeep(
                Stores.settings(
                        "GRAPH_DATA_PATH",
                        root.resolve("data").toString(),
                        "GRAPH_TEMPLATES_PATH",
                        root.resolve("templates").toString(),
                        "GRAPH_MAX_NODES",
                        "5"),
                Runnable::run);
    }

    /** Each side also makes an innocent edit to every node. */
    private static List<Change> withOtherEdits(String changes, String side) {
        return Fixtures.changes(Stream.of("g", "h", "a", "b")
                .map(id -> set(id, "/" + side, "1"))
                .collect(Collectors.joining(",", "[" + changes + ",", "]")));
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void eachSideSettlesItInAStaleSaveAndBetweenBranches(String cause, String ours, String theirs) {
        try (Graphkeep graphkeep = open()) {
            Saves saves = graphkeep.saves();
            saves.put(KEY, GraphDocument.read(json(BASE)), intent(Base.NEW));
            Graph base = graphkeep.graphs().head(KEY).graph();
            graphkeep.branches().fork(KEY, Optional.empty(), FORK, intent(Base.NEW));
            saves.patch(KEY, withOtherEdits(theirs, "theirs"), intent(Base.HEAD));
            saves.patch(FORK, withOtherEdits(ours, "ours"), intent(Base.HEAD));
            Intent stale = new Intent(
                    Base.version(1),
                    Stores.AUTHOR,
                    "",
                    Intent.Activation.IF_CHANGED,
                    Stores.patiently(),
                    true,
                    Resolutions.NONE,
                    true);
            Intent current = new Intent(
                    Base.HEAD,
                    Stores.AUTHOR,
                    "",
                    Intent.Activation.IF_CHANGED,
                    Stores.patiently(),
                    true,
                    Resolutions.NONE,
                    true);
            List<Function<Resolutions, Saved>> routes = List.of(
                    given -> saves.patch(KEY, withOtherEdits(ours, "ours"), stale.resolving(given)),
                    given -> graphkeep.branches().merge(FORK, KEY, current.resolving(given)));

            for (Function<Resolutions, Saved> route : routes) {
                List<Conflict> conflicts = catchThrowableOfType(
                                MergeConflictException.class, () -> route.apply(Resolutions.NONE))
                        .conflicts();
                assertThat(conflicts)
                        .singleElement()
                        .extracting(Conflict::describe)
                        .asString()
                        .contains(cause);
                Map.of("ours", ours, "theirs", theirs).forEach((side, changes) -> {
                    Graph merged = route.apply(Resolutions.read(Fields.of(Json.object()
                                    .set(
                                            "resolutions",
                                            Json.array(
                                                    conflicts,
                                                    conflict ->
                                                            conflict.toJson().put("side", side))))))
                            .head()
                            .graph();
                    assertThat(merged)
                            .isEqualTo(Delta.applying(
                                            Delta.applying(base, withOtherEdits(changes, "ours"))
                                                    .after(),
                                            withOtherEdits("{op: setProperties}", "theirs"))
                                    .after());
                });
            }
        }
    }
}
