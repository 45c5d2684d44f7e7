package dev.graphkeep.store.git;

import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.graphkeep.store.StoreException;
import dev.graphkeep.testing.Folders;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Git's lock files, as a save meets them. */
class LockTest extends ServedRepository {
    private void age(String path) {
        Folders.io(() -> Files.setLastModifiedTime(
                file(path), FileTime.from(Instant.now().minusSeconds(3600))));
    }

    @ParameterizedTest
    @ValueSource(strings = {".git/index.lock", ".git/refs/heads/graph-state.lock"})
    void aSaveWaitsForALockAsLongAsItsDeadlineAllows(String lock) {
        Folders.write(file(lock), "");
        CompletableFuture<Void> released = CompletableFuture.runAsync(
                () -> Folders.delete(file(lock)), CompletableFuture.delayedExecutor(1500, TimeUnit.MILLISECONDS));
        assertThat(save(store, numbered(3)).version()).isEqualTo(3);
        released.join();
        git.assertClean();
    }

    @Test
    void aCommitWhoseEditorIsOpenKeepsItsLockHoweverOld() {
        Folders.write(file("notes.txt"), "one");
        git.commitAll("Notes");
        Folders.write(file("notes.txt"), "two");
        whileTheEditorIsOpen("-qa", () -> {
            age(".git/COMMIT_EDITMSG");
            age(".git/index.lock");
            assertThatThrownBy(() -> saveImpatiently(numbered(3))).isInstanceOf(StoreException.RepositoryBusy.class);
        });
        assertThat(git.run("log", "-1", "--format=%s")).isEqualTo("Mine");
    }

    @Test
    void aLockThatACommitMessageFollowedIsKeptForAProcessOutOfSight() {
        Folders.write(file(".git/index.lock"), "");
        age(".git/index.lock");
        Folders.write(file(".git/COMMIT_EDITMSG"), "");
        assertThatThrownBy(() -> saveImpatiently(numbered(3))).hasMessageContaining("remove that file");
    }

    @Test
    void anOldLockThatNoProcessCanOwnIsBroken() {
        Folders.write(file(".git/index.lock"), "");
        age(".git/index.lock");
        assertThat(save(store, numbered(3)).version()).isEqualTo(3);
        git.assertClean();
    }

    @Test
    void aTreeThatGitIsHalfWayThroughIsNotMended() {
        Folders.write(file(".git/index.lock"), "");
        Folders.write(file("nodes/a.json"), "{");
        assertThatThrownBy(() -> saveImpatiently(numbered(3))).isInstanceOf(StoreException.RepositoryBusy.class);
        assertThat(file("nodes/a.json")).hasContent("{");
    }

    @Test
    void whatIsStagedIsNotCommittedWhileItsAuthorWritesTheMessage() {
        retitle(git, "Often");
        git.run("add", "-A");
        whileTheEditorIsOpen("-q", () -> notice(store));
        assertThat(head(store).entry().byline().message()).isEqualTo("Mine");
    }

    /** Runs {@code git commit} with an editor that stays open meanwhile, and then gives the message "Mine". */
    private void whileTheEditorIsOpen(String options, Runnable meanwhile) {
        Path opened = root.resolve("opened");
        Path done = root.resolve("done");
        String editor = "core.editor=f() { touch '" + opened + "'; while [ ! -e '" + done
                + "' ]; do sleep 0.05; done; echo Mine >$1; }; f";
        CompletableFuture<String> commit =
                CompletableFuture.supplyAsync(() -> git.run("-c", editor, "commit", options));
        try {
            await().until(() -> Files.exists(opened));
            meanwhile.run();
        } finally {
            Folders.write(done, "");
            commit.join();
        }
    }
}
