package dev.graphkeep.store.git;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Standing;
import dev.graphkeep.http.Failure;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A purge erases a graph, and never anything else. */
class PurgeTest extends ServedRepository {
    private void assertRefused(GraphStore from, GraphKey key, String... named) {
        Head head = from.head(key).orElseThrow();
        Set<String> before = Folders.contents(root).keySet();
        assertThatThrownBy(() -> from.purge(key, head, Stores.patiently()))
                .hasMessageContainingAll(named)
                .satisfies(refusal -> assertThat(Failure.of(refusal).status()).isEqualTo(409));
        assertThat(Folders.contents(root)).containsKeys(before.toArray(String[]::new));
    }

    @Test
    void whatIsNotTheGraphsIsNamed() {
        Folders.write(file("src/Main.java"), "");
        git.commitAll("Code");
        Folders.write(file("nodes/notes.txt"), "");
        git.run("branch", "feature");
        assertRefused(store, KEY, "src", "nodes/notes.txt", "feature");
    }

    @ParameterizedTest
    @CsvSource({
        "tag release,release",
        "stash -qu,stash",
        "notes add -m Why,notes",
        "worktree add -q --detach ../../elsewhere,working tree"
    })
    void soIsWhatOnlyTheRepositoryHolds(String command, String named) {
        Folders.write(file(".DS_Store"), "");
        git.run(command.split(" "));
        assertRefused(store, KEY, named);
    }

    @ParameterizedTest
    @ValueSource(strings = {"commit -qm Notes", "status"})
    void aTrackedFileCountsThoughItIsNotCheckedOut(String afterStaging) {
        Folders.write(file("README.md"), "");
        git.run("add", "-A");
        git.run(afterStaging.split(" "));
        Folders.delete(file("README.md"));
        assertRefused(store, KEY, "README.md");
    }

    @Test
    void aLinkedWorkingTreeHasItsHistoryElsewhere() {
        git.run("worktree", "add", "-q", "../h");
        assertRefused(store, GraphKey.of("h"), "another repository");
    }

    @Test
    void theFilesystemStoreRefusesToo() {
        GraphStore plain = Stores.fs(root.resolve("fs"));
        save(plain, numbered(1));
        Folders.write(root.resolve("fs/datasets/g/notes.md"), "");
        assertRefused(plain, KEY, "notes.md");
    }

    @Test
    void whatGraphkeepAndEditorsLeaveIsNoObstacle() {
        Stream.of(".DS_Store", ".gitattributes", "nodes/.a.json.swp", "nodes/a.json~", "quarantine/x")
                .forEach(name -> Folders.write(file(name), ""));
        git.run("reset", "-q", "--hard", "HEAD~1");
        store.purge(KEY, Stores.move(store, Standing.NEW.withActive(2)), Stores.patiently());
        assertThat(git.folder()).doesNotExist();
    }
}
