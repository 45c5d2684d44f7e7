package dev.graphkeep.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.merge.GraphMerge;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.graph.merge.Versions;
import dev.graphkeep.routing.Decision;
import dev.graphkeep.routing.Hop;
import dev.graphkeep.service.Base;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** The parts that touch no disk and no network, on one thread, under JMH. */
@State(Scope.Benchmark)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
public class PureBench {
    private final Hop hop = new Hop("a", Fixtures.json("{kind: bug, score: 7}"), Json.object(), 0);
    private byte[] body;
    private Graph base;
    private Graph ours;
    private Graph theirs;
    private Graphkeep graphkeep;

    @Test
    void run() throws RunnerException {
        for (RunResult result : new Runner(new OptionsBuilder()
                        .include(PureBench.class.getName())
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .run()) {
            Report.figure(
                    "JMH: " + result.getPrimaryResult().getLabel(),
                    Report.rate(result.getPrimaryResult().getScore()));
        }
    }

    @Setup
    public void prepare() {
        Workload workload = Workload.team();
        body = Json.compact(workload.document());
        base = parse();
        ours = withOneMoved(0);
        theirs = withOneMoved(1);
        graphkeep = new Graphkeep(
                Stores.settings("GRAPH_DATA_PATH", Folders.scratch("jmh").toString()), Runnable::run);
        graphkeep.saves().put(Stores.KEY, GraphDocument.read(Fixtures.json("""
            nodes: [{id: a, template: step}, {id: b, template: step}, {id: c, template: step}]
            edges:
              - {source: a, target: b, condition: "document.kind == 'bug' && document.score > 5"}
              - {source: a, target: c, condition: "document.kind == 'question'"}
            """)), Stores.intent(Base.NEW));
        assertThat(route().next()).hasSize(1);
    }

    private static Graph withOneMoved(int node) {
        ObjectNode document = Workload.team().document();
        document.get("nodes").get(node).withObjectProperty("position").put("x", -1);
        return GraphDocument.readStored(document, "g");
    }

    @TearDown
    public void close() {
        graphkeep.close();
    }

    @Benchmark
    public Graph parse() {
        return GraphDocument.readStored(Syntax.JSON.read(body), "g");
    }

    @Benchmark
    public List<Change> diff() {
        return Delta.between(base, ours).changes();
    }

    @Benchmark
    public GraphMerge.Result merge() {
        return GraphMerge.of(base, ours, theirs, Versions.Side.OURS, Resolutions.NONE);
    }

    @Benchmark
    public Decision route() {
        return graphkeep.routing().route(Stores.KEY, hop);
    }
}
