package dev.graphkeep.bench;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.history.Head;
import dev.graphkeep.service.Base;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Shared;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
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
