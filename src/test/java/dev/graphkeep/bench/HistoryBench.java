package dev.graphkeep.bench;

import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.service.Base;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Long histories on the filesystem store. These run in this process, since a server's start would hide an opening. */
class HistoryBench {
    @Test
    void lengthOfHistory() throws Exception {
        Path longer = saved(100_000);
        Path shorter = saved(1000);
        Timings.warm(200, opening(longer), opening(shorter));
        List<Timings> opened = Timings.inTurns(100, opening(longer), opening(shorter));
        Report.compare("opening a dataset of 100,000 versions", opened.get(0), "of 1,000", opened.get(1), 2);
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
    }

    private static Path saved(int versions) {
        Path folder = Rig.folder();
        Workload workload = Workload.team();
        try (Graphkeep graphkeep =
                new Graphkeep(Stores.settings("GRAPH_DATA_PATH", folder.toString()), Runnable::run)) {
            graphkeep
                    .saves()
                    .put(Stores.KEY, GraphDocument.read(workload.document().deepCopy()), Stores.intent(Base.NEW));
            for (int version = 2; version <= versions; version++) {
                graphkeep
                        .saves()
                        .patch(
                                Stores.KEY,
                                dev.graphkeep.testing.Fixtures.changes(
                                        "[{op: patchNode, id: n1, patch: [{op: replace, path: /position/y, value: "
                                                + version + "}]}]"),
                                Stores.intent(Base.HEAD));
            }
        }
        return folder;
    }

    private static Timings.Work opening(Path folder) {
        return () -> () -> {
            try (GraphStore store = Stores.fs(folder)) {
                Stores.head(store);
            }
        };
    }

    /** Each read is of another version, as far as there are any. */
    private static Timings.Work reading(GraphStore store) {
        long versions = Stores.head(store).version();
        java.util.concurrent.atomic.AtomicLong reads = new java.util.concurrent.atomic.AtomicLong();
        return () -> () -> store.read(Stores.KEY, 1 + reads.addAndGet(7919) % versions);
    }
}
