package dev.graphkeep.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.find.Histories;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Position;
import dev.graphkeep.service.Base;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Shared;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

/** Long histories on the filesystem store. These run in this process, since a server's start would hide an opening. */
class HistoryBench {
    @Test
    void lengthOfHistory() throws Exception {
        Path longer = saved(100_000);
        Path shorter = saved(1000);

        try (GraphStore many = Stores.fs(longer);
                GraphStore few = Stores.fs(shorter)) {
            Timings.warm(300, reading(many), reading(few));
            List<Timings> read = Timings.inTurns(300, reading(many), reading(few));
            Report.compare("reading one of 100,000 versions", read.get(0), "of 1,000", read.get(1), 2);
            Report.figure(
                    "listing 100 of 100,000 versions",
                    Timings.inTurns(300, () -> () -> many.versions(Stores.KEY, 50_000, 100))
                            .get(0));
        }
        Timings.warm(200, opening(longer, 0), opening(shorter, 0));
        List<Timings> opened = Timings.inTurns(100, opening(longer, 6), opening(shorter, 6));
        Report.compare("opening a dataset of 100,000 versions", opened.get(0), "of 1,000", opened.get(1), 2);
    }

    @Test
    void findingInALongHistory() throws Exception {
        Path folder = saved(10_000);
        try (Graphkeep graphkeep = open(folder)) {
            Histories.Filter filter = new Histories.Filter(
                    Optional.of("n1"), Optional.of(Stores.AUTHOR.name()), Optional.of(Instant.EPOCH), false);
            Timings.Work blame = () -> () -> graphkeep.histories().blame(Stores.KEY, "n2");
            Timings.Work page = () -> () -> graphkeep.histories().entries(Stores.KEY, filter, Position.of(5000), 100);
            Timings first = Timings.once(blame);
            Report.atMost("the first blame or filter after a start", first, "200 ms", first.median() / 200, 1);
            List<Timings> found = Timings.inTurns(100, blame, page);
            Report.atMost(
                    "blame at 10,000 versions",
                    found.get(0),
                    "200 ms",
                    found.get(0).median() / 200,
                    1);
            Report.atMost(
                    "a filtered page of 100 at 10,000 versions",
                    found.get(1),
                    "200 ms",
                    found.get(1).median() / 200,
                    1);
        }
    }

    @Test
    void searchingManyGraphs() throws Exception {
        Path folder = Rig.folder();
        try (Graphkeep graphkeep = open(folder)) {
            ObjectNode document = Workload.team().document();
            for (int n = 0; n < 1000; n++) {
                graphkeep
                        .saves()
                        .put(
                                GraphKey.of("g" + n),
                                GraphDocument.read(document.put("name", "needle " + n + ".")),
                                Stores.intent(Base.NEW));
            }
        }
        try (Graphkeep graphkeep = open(folder)) {
            Timings.Work search = () -> () -> assertThat(graphkeep
                            .search()
                            .find("default", "needle 999.", "", 100)
                            .items())
                    .hasSize(1);
            Timings first = Timings.once(search);
            Report.atMost("the first search of 1,000 graphs after a start", first, "2 s", first.median() / 2000, 1);
            Timings later = Timings.inTurns(20, search).get(0);
            Report.atMost("a later search of 1,000 graphs", later, "2 s", later.median() / 2000, 1);
        }
    }

    @Test
    void diskAfterAnEditorsSaves() throws IOException {
        Path folder = Rig.folder();
        long whole = 0;
        try (Graphkeep graphkeep = open(folder)) {
            for (ObjectNode save : Shared.editorSaves()) {
                whole += Json.compact(save).length;
                graphkeep.saves().post(Stores.KEY, GraphDocument.read(save), Stores.intent(Base.HEAD));
            }
        }
        long kept = Folders.contents(folder).values().stream()
                .mapToLong(String::length)
                .sum();
        Report.atMost(
                "disk after a real editor's saves",
                Report.size(kept),
                "each version whole: " + Report.size(whole),
                (double) kept / whole,
                0.1);
    }

    private static Graphkeep open(Path folder) {
        return new Graphkeep(Stores.settings("GRAPH_DATA_PATH", folder.toString()), Runnable::run);
    }

    private static Path saved(int versions) {
        Path folder = Rig.folder();
        try (Graphkeep graphkeep = open(folder)) {
            graphkeep.saves().put(Stores.KEY, GraphDocument.read(Workload.team().document()), Stores.intent(Base.NEW));
        }
        grow(folder, versions - 1);
        return folder;
    }

    private static void grow(Path folder, int versions) {
        try (Graphkeep graphkeep = open(folder)) {
            for (int i = 0; i < versions; i++) {
                Head head = Stores.head(graphkeep.store());
                Node moved = head.graph()
                        .nodes()
                        .get("n1")
                        .with("position", Json.object().put("x", 1).put("y", head.version()));
                graphkeep.saves().patch(Stores.KEY, List.of(new Change.PutNode(moved)), Stores.intent(Base.HEAD));
            }
        }
    }

    /** Untimed saves come between openings, so that the head is at every distance from its checkpoint in turn. */
    private static Timings.Work opening(Path folder, int savesBetween) {
        return () -> {
            grow(folder, savesBetween);
            return () -> {
                try (GraphStore store = Stores.fs(folder)) {
                    Stores.head(store);
                }
            };
        };
    }

    /** Each read is of another version, as far as there are any. */
    private static Timings.Work reading(GraphStore store) {
        long versions = Stores.head(store).version();
        AtomicLong reads = new AtomicLong();
        return () -> () -> store.read(Stores.KEY, 1 + reads.addAndGet(7919) % versions);
    }
}
