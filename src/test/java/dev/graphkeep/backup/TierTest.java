package dev.graphkeep.backup;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.testing.Cli;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TierTest {
    @TempDir
    Path root;

    private Graphkeep open(String... more) {
        return Stores.withTier(
                root,
                Stores.ON_NEW_THREADS,
                Stream.concat(Stream.of("GRAPH_TIERS_MAIN_COMPACT_EVERY", "4"), Arrays.stream(more))
                        .toArray(String[]::new));
    }

    private void saveVersions(long from, long to, String... settings) {
        try (Graphkeep graphkeep = open(settings)) {
            LongStream.rangeClosed(from, to).forEach(n -> save(graphkeep.store(), numbered(n)));
        }
    }

    private Path journal() {
        return root.resolve("tier/graphs/default/g").resolve(Journal.FILE);
    }

    private String shape() {
        return Folders.text(journal())
                .lines()
                .map(line -> line.contains(",\"graph\":") ? "C" : ".")
                .collect(Collectors.joining());
    }

    private Cli restore(String store, Object... options) {
        return Cli.run(
                Stores.source("GRAPH_DATA_PATH", root.resolve(store).toString()),
                Stream.concat(
                                Stream.of("restore", "--tier", root.resolve("tier"), "--graph", "g"),
                                Arrays.stream(options))
                        .toArray());
    }

    private Head head(String store) {
        return Stores.head(Stores.fs(root.resolve(store)));
    }

    @Test
    void aTierResumesFromItsOwnEndAndRestoresAnyVersion() {
        saveVersions(1, 3);
        save(Stores.fs(root.resolve("data")), numbered(4));
        Folders.write(journal(), Folders.text(journal()) + "{\"version\":4,\"tor");
        saveVersions(5, 7);
        assertThat(shape()).isEqualTo("C...C..");
        assertThat(restore("data", "--to-version", 3).succeeded())
                .contains("2 records replayed, 0 skipped, final version 3", "now at version 8");
        assertThat(head("data").graph()).isEqualTo(numbered(3));
        restore("empty").succeeded();
        assertThat(Stores.fs(root.resolve("empty")).read(KEY, 2).graph()).isEqualTo(numbered(2));
        assertThat(head("empty").version()).isEqualTo(7);
        assertThat(restore("data", "--to-version", 99).failed()).contains("cannot be reached");
    }

    @Test
    void aTornTailIsSkippedAndDamageOrAGapInTheMiddleAbortsUnlessSkipped() {
        saveVersions(1, 4);
        String whole = Folders.text(journal());
        Folders.write(journal(), whole.substring(0, whole.length() - 20));
        assertThat(restore("tail").succeeded()).contains("1 skipped, final version 3");
        for (String damaged : List.of(whole.replace("save 2", "sove 2"), whole.replaceAll(".*save 2.*\n", ""))) {
            Folders.write(journal(), damaged);
            assertThat(restore("middle").failed()).contains("version 2", "--torn skip");
            assertThat(root.resolve("middle")).doesNotExist();
        }
        restore("middle", "--torn", "skip").succeeded();
        assertThat(head("middle").graph().nodes()).containsKey("n4");
        Folders.write(journal(), whole.replace("save 1", "sove 1"));
        assertThat(restore("none", "--torn", "skip").failed()).contains("no whole checkpoint");
    }

    @Test
    void aDebouncedCheckpointsOnlyTierWritesOnceWhenDrained() {
        try (Graphkeep graphkeep = open(
                "graph.tiers.main.debounceMs",
                "600000",
                "graph.tiers.main.checkpointsOnly",
                "true",
                "graph.tiers.main.graphs",
                "!skip*")) {
            LongStream.rangeClosed(1, 5).forEach(n -> save(graphkeep.store(), numbered(n)));
            save(graphkeep.store(), GraphKey.of("skipped"), numbered(1));
            graphkeep.maintain();
            assertThat(journal()).doesNotExist();
            graphkeep.flush();
            assertThat(shape()).isEqualTo("C");
        }
        assertThat(root.resolve("tier/graphs/default/skipped")).doesNotExist();
        restore("empty").succeeded();
        assertThat(head("empty").graph()).isEqualTo(numbered(5));
    }

    @Test
    void aTierOfSomeNodesRestoresThoseAndLeavesTheRest() {
        saveVersions(1, 3, "graph.tiers.main.nodes", "a");
        assertThat(Folders.text(journal())).doesNotContain("Never changes");
        restore("data", "--to-version", 1).succeeded();
        assertThat(head("data").graph())
                .isEqualTo(numbered(3).with(numbered(1).nodes().get("a")));
    }

    @Test
    void aFailingTierShowsItHoldsUpNothingAndCatchesUp() {
        Folders.write(root.resolve("broken"), "a file in the way");
        try (Graphkeep graphkeep =
                open("graph.tiers.broken.path", root.resolve("broken").toString())) {
            save(graphkeep.store(), numbered(1));
            graphkeep.flush();
            assertThat(graphkeep.followers().get(0).status())
                    .satisfies(
                            status -> assertThat(status.error()).contains("broken"),
                            status -> assertThat(status.pending()).isPositive());
            assertThat(shape()).isEqualTo("C");
            Folders.delete(root.resolve("broken"));
            graphkeep.flush();
            assertThat(graphkeep.followers().get(0).status().error()).isNull();
            assertThat(root.resolve("broken/graphs/default/g").resolve(Journal.FILE))
                    .hasSameBinaryContentAs(journal());
        }
    }

    @Test
    void aPurgedGraphKeepsItsBackupAlsoWhenItsIdIsUsedAgain() {
        saveVersions(1, 2);
        Stores.fs(root.resolve("data")).purge(KEY, head("data"), Stores.patiently());
        saveVersions(7, 9);
        assertThat(shape()).isEqualTo("C..");
        assertThat(Folders.contents(root.resolve("tier/earlier")).values())
                .singleElement()
                .asString()
                .hasLineCount(2);
    }
}
