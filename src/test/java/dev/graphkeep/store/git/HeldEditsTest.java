package dev.graphkeep.store.git;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Server;
import dev.graphkeep.testing.Stores;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** With {@code GRAPH_EXTERNAL_EDITS=hold}, only people commit what people have changed. */
class HeldEditsTest extends ServedRepository {
    @Override
    GraphStore open() {
        return Stores.settings("GRAPH_STORE", "git", "GRAPH_DATA_PATH", root.toString(), "GRAPH_EXTERNAL_EDITS", "hold")
                .store()
                .open(Runnable::run);
    }

    @ParameterizedTest
    @EnumSource
    void otherSavesGoOnAndTheEditIsAVersionOnceItIsCommitted(Server server) {
        meanwhile(server, () -> {
            retitle(git, "Never staged");
            git.run("add", "-A");
            retitle(git, "Often");
            Folders.write(file("nodes/half.json"), "{");
        });
        assertThat(save(store, numbered(3)).version()).isEqualTo(3);
        meanwhile(server, () -> {});
        assertThat(git.run("status", "--porcelain")).isEqualTo("MM nodes/fixed.json\n?? nodes/half.json");
        assertThat(store.read(KEY, 3).graph()).isEqualTo(numbered(3));
        meanwhile(server, () -> git.run("commit", "-qam", "Mine"));
        assertThat(title(store)).isEqualTo("Often staged changes");
        assertThat(head(store).entry().byline().message()).isEqualTo("Mine");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "nodes/a.json|{\"id\": \"a\", \"template\": \"mine\"}",
                "nodes/a.json|{",
                "nodes/a.json|",
                "nodes/n2.json|",
                "nodes/n3.json|{\"template\": \"mine\"}",
                "nodes/other.json|{\"id\": \"n3\", \"template\": \"mine\"}",
                "edges/a-__n2-.json|{\"source\": \"a\", \"target\": \"n2\"}",
                "variables.json|",
                "graph.meta.json|{\"version\": 2}"
            })
    void aSaveThatWouldTouchAnUncommittedChangeIsRefused(String path, @Nullable String content) {
        if (content == null) {
            Folders.delete(file(path));
        } else {
            Folders.write(file(path), content);
        }
        for (Server server : Server.values()) {
            meanwhile(server, () -> {});
            String before = git.run("diff") + git.run("status", "--porcelain");
            assertThatThrownBy(() -> save(store, numbered(3)))
                    .isInstanceOf(StoreException.RepositoryBusy.class)
                    .hasMessageContaining(path);
            assertThat(git.run("diff") + git.run("status", "--porcelain"))
                    .isEqualTo(before)
                    .contains(path);
        }
        git.run("stash", "-qu");
        assertThat(save(store, numbered(3)).version()).isEqualTo(3);
        git.assertClean();
    }

    @Test
    void theFilesystemStoreHasNothingToHoldEditsFor() {
        assertThatThrownBy(() -> Stores.settings("GRAPH_EXTERNAL_EDITS", "hold"))
                .hasMessageContaining("GRAPH_STORE=git");
    }

    @Test
    void whatAPowerCutLeftIsStillRolledForward() {
        Folders.delete(file(".git/graphkeep/published"));
        git.run("restore", "--source=HEAD~1", "--staged", "--worktree", ".");
        Folders.write(file("variables.json"), "");
        meanwhile(Server.KILLED, () -> retitle(git, "Often"));
        assertThat(git.run("status", "--porcelain")).isEqualTo(" M nodes/fixed.json");
    }

    @Test
    void aPurgeIsRefusedWhileThereIsUncommittedWork() {
        retitle(git, "Often");
        assertThatThrownBy(() -> store.purge(KEY, head(store), Stores.patiently()))
                .isInstanceOf(StoreException.PurgeRefused.class)
                .hasMessageContaining("nodes/fixed.json");
    }
}
