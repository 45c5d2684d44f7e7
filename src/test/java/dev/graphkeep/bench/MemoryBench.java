package dev.graphkeep.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/** Many small graphs in a 1 GB heap, under a steady load. {@code -Dbench.minutes} sets how long. */
class MemoryBench {
    private static final int GRAPHS = 10_000;

    @Test
    void manySmallGraphs() throws Exception {
        try (Rig rig = new Rig("memory", Map.of());
                Wire wire = rig.connect()) {
            List<Timings.Work> saves = new ArrayList<>();
            for (int i = 0; i < GRAPHS; i++) {
                saves.add(Workload.ring(3).patches(wire, "g" + i));
            }
            Report.figure(
                    "listing 100 of 10,000 graphs",
                    Timings.inTurns(100, () -> () -> wire.get("/api/graphs?limit=100&cursor=g5"))
                            .get(0));
            int minutes = Integer.getInteger("bench.minutes", 10);
            List<Long> heaps = new ArrayList<>();
            int next = 0;
            for (int minute = 0; minute < minutes; minute++) {
                for (long end = System.nanoTime() + 60_000_000_000L;
                        System.nanoTime() < end;
                        next = (next + 7919) % GRAPHS) {
                    saves.get(next).prepare().run();
                    wire.get("/api/graphs/g" + next);
                    LockSupport.parkNanos(20_000_000);
                }
                heaps.add(rig.liveHeap());
            }
            long last = heaps.get(heaps.size() - 1);
            Report.atMost(
                    "live heap with 10,000 graphs, after " + minutes + " minutes of saves and reads",
                    Report.size(last),
                    "after one: " + Report.size(heaps.get(0)),
                    (double) last / heaps.get(0),
                    1.1);
        }
    }
}
