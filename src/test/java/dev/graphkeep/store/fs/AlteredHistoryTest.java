package dev.graphkeep.store.fs;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.document.Json;
import dev.graphkeep.follow.Following;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Shell habits that reach the journal and the snapshot as well as the tree never give a number a second content. */
class AlteredHistoryTest {
    @TempDir
    Path root;

    private Graphkeep open() {
        return Stores.withTier(root, Runnable::run, "GRAPH_TIERS_MAIN_DEBOUNCE_MS", "600000");
    }

    private void shell(String command) {
        Process process = Folders.io(() -> new ProcessBuilder("sh", "-c", command)
                .directory(root.resolve("data/datasets/g").toFile())
                .start());
        assertThat(process.onExit().join().exitValue()).isZero();
    }

    private static void saveVersions(Graphkeep graphkeep, long from, long to) {
        LongStream.rangeClosed(from, to).forEach(n -> save(graphkeep.store(), numbered(n)));
    }

    private void assertNumbersHeld(Graphkeep graphkeep, Graph fifth) throws IOException {
        assertThat(head(graphkeep.store()).version()).isEqualTo(5);
        assertThat(head(graphkeep.store()).graph()).isEqualTo(fifth);
        assertThat(graphkeep.store().condition().recoveries()).isNotEmpty();
        graphkeep.close();
        assertThat(head(Stores.fs(root.resolve("data"))).version()).isEqualTo(5);
        Journal tier = new Journal(root.resolve("tier/graphs/default/g"), "g");
        assertThat(tier.read(4).graph()).isEqualTo(numbered(4));
        assertThat(tier.read(5).graph()).isEqualTo(fifth);
    }

    private static Graph replaced(String word) {
        return Fixtures.graph(numbered(4).writeTo(Json.object()).toString().replace(word, "other"));
    }

    /** The words are in the first line alone, in the last alone, and in all. */
    @ParameterizedTest
    @CsvSource({"Never,true", "Never,false", "n4,true", "n4,false", "step,true", "step,false"})
    void aReplacementInEveryFileIsANewVersionAndTheHistoryIsNamedAsDamaged(String word, boolean stopped)
            throws IOException {
        Graphkeep graphkeep = open();
        saveVersions(graphkeep, 1, 4);
        graphkeep.flush();
        shell("grep -rl " + word + " . | xargs sed -i s/" + word + "/other/g");
        assertNumbersHeld(stopped ? open() : graphkeep, replaced(word));
        GraphStore store = Stores.fs(root.resolve("data"));
        assertThatThrownBy(() -> store.read(KEY, 4)).isInstanceOf(HistoryException.Unreadable.class);
        assertThat(store.verify(KEY)).anyMatch(finding -> finding.contains("checksum"));
    }

    @Test
    void soIsOneInAVersionThatWasNotSyncedYet() throws IOException {
        Graphkeep graphkeep = open();
        saveVersions(graphkeep, 1, 4);
        graphkeep.followers().forEach(Following::drain);
        shell("grep -rl n4 . | xargs sed -i s/n4/other/g");
        assertNumbersHeld(open(), replaced("n4"));
    }

    @ParameterizedTest
    @CsvSource({"true,true", "false,true", "false,false"})
    void anOldArchiveUnpackedOverTheFolderIsANewVersion(boolean stopped, boolean synced) throws IOException {
        Graphkeep graphkeep = open();
        saveVersions(graphkeep, 1, 2);
        graphkeep.flush();
        shell("tar cf ../../../v2.tar .");
        saveVersions(graphkeep, 3, 4);
        graphkeep.followers().forEach(Following::drain);
        if (synced) {
            graphkeep.flush();
        }
        shell("tar xf ../../../v2.tar");
        assertNumbersHeld(stopped ? open() : graphkeep, numbered(2));
        GraphStore store = Stores.fs(root.resolve("data"));
        assertThat(store.read(KEY, 4).graph()).isEqualTo(numbered(4));
        assertThatThrownBy(() -> store.read(KEY, 3)).isInstanceOf(HistoryException.Unreadable.class);
    }
}
