package dev.graphkeep.bench;

import dev.graphkeep.testing.Postgres;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The Git and PostgreSQL stores over HTTP, each beside its bare tool. */
class BackendsBench {
    @Test
    void git() throws Exception {
        try (Rig rig = new Rig("git", Map.of("GRAPH_STORE", "git"));
                Wire wire = rig.connect()) {
            Timings.Work ours = Workload.team().puts(wire, "main");
            Timings.Work theirs = Peers.git(Rig.folder());
            Timings.warm(20, theirs);
            Timings.warm(16_000, ours);
            // The peer never packs, so the warm-up's objects are packed before the timing and not during it.
            wire.call("POST", "/api/admin/flush", "");
            List<Timings> timed = Timings.inTurns(300, ours, theirs);
            Report.compare("whole-graph save, Git", timed.get(0), "`git add` and `git commit`", timed.get(1), 0.25);
        }
    }

    @Test
    void postgres() throws Exception {
        try (Rig rig = new Rig(
                        "postgres",
                        Map.of(
                                "GRAPH_STORE",
                                "postgres",
                                "GRAPH_DB_URL",
                                Postgres.create().url()));
                Connection database =
                        DriverManager.getConnection(Postgres.create().url());
                Wire wire = rig.connect()) {
            Timings.Work ours = Workload.team().puts(wire, "main");
            Timings.Work theirs = Peers.postgres(database);
            Timings.warm(100, theirs);
            // A small graph runs the same code, and brings the compiler to it in a sixth of the time.
            Timings.warm(20_000, Workload.ring(10).puts(wire, "small"));
            Timings.warm(1000, ours);
            List<Timings> timed = Timings.inTurns(300, ours, theirs);
            Report.compare("whole-graph save, PostgreSQL", timed.get(0), "bare PostgreSQL", timed.get(1), 1.4);
            Chat chat = new Chat(wire);
            for (int messages : List.of(100, 1000, 10_000)) {
                Report.figure(
                        String.format(Locale.ROOT, "appending to %,d messages, PostgreSQL", messages),
                        Timings.inTurns(20, chat.grownTo(messages).appends()).get(0));
            }
        }
    }
}
