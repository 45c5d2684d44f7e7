package dev.graphkeep.bench;

import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Server;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;

/** The filesystem store over HTTP, on one server that the first measurement warms for the rest. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class FilesystemBench {
    private final Rig rig = new Rig("fs", Map.of());
    private final ExecutorService threads = Executors.newCachedThreadPool();

    @AfterAll
    void stop() {
        threads.shutdownNow();
        rig.close();
    }

    @Test
    @Order(1)
    void saves() throws Exception {
        Report.figure(
                "start-up, " + (Server.isLiberty() ? "Open Liberty" : "Payara"), Math.round(rig.startSeconds()) + " s");
        try (Peers.Etcd etcd = new Peers.Etcd(Rig.folder());
                Connection database =
                        DriverManager.getConnection(Postgres.create().url());
                FileChannel file = FileChannel.open(
                        Rig.folder().resolve("floor"), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
                Wire wire = rig.connect()) {
            Timings.Work whole = Workload.team().puts(wire, "whole");
            Timings.Work node = Workload.team().patches(wire, "node");
            Timings.Work[] peers = {etcd.swaps(true), etcd.swaps(false), Peers.postgres(database), Peers.syncs(file)};
            Timings.warm(100, peers);
            Timings.warm(10_000, whole, node, node, node);
            wire.call("POST", "/api/admin/flush", "");
            List<Timings> timed = Timings.inTurns(500, whole, node, peers[0], peers[1], peers[2], peers[3]);
            Report.compare("whole-graph save, filesystem", timed.get(0), "etcd", timed.get(2), 1 / 3.0);
            Report.compare("whole-graph save, filesystem", timed.get(0), "bare PostgreSQL", timed.get(4), 1 / 3.0);
            Report.compare("one-node PATCH, filesystem", timed.get(1), "etcd", timed.get(3), 1);
            Report.figure("an append and a sync alone", timed.get(5));
        }
    }

    @Test
    @Order(2)
    void reads() throws Exception {
        try (Wire wire = rig.connect()) {
            Workload.team().puts(wire, "read").prepare().run();
            String path = "/fixed/" + wire.get("/api/graphs/read").length;
            Timings.Work head = () -> () -> wire.get("/api/graphs/read");
            Timings.Work fixed = () -> () -> wire.get(path);
            Timings.warm(10_000, head, fixed);
            List<Timings> timed = Timings.inTurns(4000, head, fixed);
            Report.atLeast(
                    "reading the head",
                    Report.rate(timed.get(0).perSecond()),
                    "fixed bytes: " + Report.rate(timed.get(1).perSecond()),
                    timed.get(0).perSecond() / timed.get(1).perSecond(),
                    0.8);
        }
    }

    @Test
    @Order(4)
    void sixteenClients() throws Exception {
        List<Callable<Integer>> clients = new ArrayList<>();
        for (int i = 0; i < 16; i++) {
            String id = "client" + i;
            clients.add(() -> {
                try (Wire wire = rig.connect()) {
                    return Timings.inTurns(300, Workload.team().puts(wire, id))
                            .get(0)
                            .nanos()
                            .size();
                }
            });
        }
        long start = System.nanoTime();
        long saves = 0;
        for (Future<Integer> client : threads.invokeAll(clients)) {
            saves += client.get();
        }
        Report.figure(
                "whole-graph saves, 16 clients on 16 graphs", Report.rate(saves * 1e9 / (System.nanoTime() - start)));
    }

    @Test
    @Order(3)
    void events() throws Exception {
        try (Wire wire = rig.connect()) {
            Timings.Work saves = Workload.team().puts(wire, "watched");
            Timings alone = Timings.inTurns(500, saves).get(0);
            try (Subscribers subscribers = new Subscribers(rig.port(), "watched", 100)) {
                Timings.warm(1000, () -> () -> subscribers.delays(saves.prepare()));
                List<Long> delays = new ArrayList<>();
                for (int i = 0; i < 500; i++) {
                    delays.addAll(subscribers.delays(saves.prepare()));
                }
                Timings timed = new Timings(delays);
                Report.atMost(
                        "from sending a save to its event, 100 subscribers; the ratio is of the p99",
                        timed,
                        "a whole-graph save: " + alone,
                        timed.p99() / alone.median(),
                        5);
            }
        }
    }

    @Test
    @Order(5)
    void conversations() throws Exception {
        try (Wire wire = rig.connect()) {
            Chat shallow = new Chat(wire).grownTo(100);
            Chat deep = new Chat(wire).grownTo(100_000);
            Timings.warm(2000, new Chat(wire).appends());
            List<Timings> timed = Timings.inTurns(100, deep.appends(), shallow.appends());
            Report.compare("appending to 100,000 messages, filesystem", timed.get(0), "to 100", timed.get(1), 1.5);
        }
    }

    @Test
    @Order(6)
    void aLargeGraph() throws Exception {
        try (Wire wire = rig.connect()) {
            Timings.Work large = Workload.ring(100_000).patches(wire, "large");
            Timings.Work small = Workload.ring(100).patches(wire, "small");
            Timings.warm(1000, large, small);
            List<Timings> timed = Timings.inTurns(1000, large, small);
            Report.compare("one-node PATCH at 100,000 nodes", timed.get(0), "at 100", timed.get(1), 1.5);
            Report.figure(
                    "serving those 100,000 nodes and edges from a 1 GB heap",
                    Report.size(wire.get("/api/graphs/large").length) + " sent, " + Report.size(rig.liveHeap())
                            + " live");
        }
    }
}
