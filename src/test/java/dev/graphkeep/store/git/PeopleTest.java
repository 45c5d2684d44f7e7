package dev.graphkeep.store.git;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Variables;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Standing;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.Stores;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** People work in the repository while the store has it open. */
class PeopleTest extends ServedRepository {

    /** Whatever people did, the next save lands cleanly, and the log replays to it, also after a restart. */
    @AfterEach
    void theStoreCarriesOn() {
        long before = head(store).version();
        Head saved = save(store, numbered(9));
        assertThat(saved.version()).isGreaterThan(before);
        git.assertClean();
        store.close();
        GraphStore restarted = Stores.git(root);
        assertThat(head(restarted).entry()).isEqualTo(saved.entry());
        assertThat(Delta.applying(
                                Graph.empty("g"),
                                Stores.log(restarted, KEY, Position.START).stream()
                                        .flatMap(event -> event.changes().stream())
                                        .toList())
                        .after())
                .isEqualTo(numbered(9));
        assertThat(restarted.verify(KEY)).isEmpty();
    }

    private void conflictingMerge(String how) {
        git.run("checkout", "-qb", "side");
        retitle(git, "Theirs");
        git.commitAll("Theirs");
        git.run("checkout", "-q", "graph-state");
        retitle(git, "Ours");
        git.commitAll("Ours");
        assertThat(title(store)).isEqualTo("Ours changes");
        assertThat(git.attempt(how, "side").getKey()).isNotZero();
    }

    @Test
    void anUncommittedEditBecomesACommit() {
        retitle(git, "Often");
        Stores.maintainUntil(store, () -> head(store).version() == 3);
        assertThat(git.run("log", "-1", "--format=%an")).isEqualTo("external edit");
        git.assertClean();
    }

    @Test
    void aCommitIsAVersionByItsAuthorAndGetsNoCommitOnTop() {
        retitle(git, "Often");
        git.commitAll("Retitle");
        assertThat(head(store).entry().byline().author().name()).isEqualTo("Person");
        IntStream.range(0, 4).forEach(round -> store.maintain());
        store.flush();
        assertThat(head(Stores.git(root)).version()).isEqualTo(3);
        assertThat(git.run("log", "-1", "--format=%s")).isEqualTo("Retitle");
        git.assertClean();
    }

    @Test
    void aPullBringsEachCommitAsAVersion() {
        Git clone = new Git(root.resolve("clone"));
        clone.run("clone", "-q", git.folder().toString(), ".");
        retitle(clone, "Never ever");
        clone.commitAll("One");
        retitle(clone, "Hardly");
        clone.commitAll("Two");
        git.run("pull", "-q", "--ff-only", clone.folder().toString());
        assertThat(store.versions(KEY, 99, 2))
                .extracting(entry -> entry.version() + entry.byline().message())
                .containsExactly("4Two", "3One");
    }

    @ParameterizedTest
    @ValueSource(strings = {"reset -q --hard HEAD~1", "checkout -qb old HEAD~1", "checkout -q --detach HEAD~1"})
    void goingBackIsANewVersionAndTheOnesLeftBehindStayReadable(String command) {
        git.run(command.split(" "));
        assertThat(head(store).version()).isEqualTo(3);
        assertThat(head(store).graph()).isEqualTo(numbered(1));
        git.run("reflog", "expire", "--expire=now", "--all");
        git.run("gc", "-q", "--prune=now");
        assertThat(Stores.git(root).read(KEY, 2).graph()).isEqualTo(numbered(2));
        assertThat(head(Stores.git(root)).version()).isEqualTo(3);
        git.assertClean();
    }

    @ParameterizedTest
    @ValueSource(strings = {"merge", "rebase", "cherry-pick"})
    void anUnfinishedMergeIsLeftAloneAndSavesWait(String how) {
        conflictingMerge(how);
        for (GraphStore each : List.of(store, Stores.git(root))) {
            assertThatThrownBy(() -> save(each, numbered(5)))
                    .isInstanceOf(StoreException.RepositoryBusy.class)
                    .hasMessageContaining(how);
            IntStream.range(0, 4).forEach(round -> each.maintain());
            assertThat(head(each).version()).isEqualTo(3);
        }
        assertThat(git.folder().resolve("nodes/fixed.json")).content().contains("<<<<<<<");
        git.run("checkout", "side", "--", "nodes/fixed.json");
        Folders.edit(git.folder().resolve("nodes/fixed.json"), "Theirs", "Both");
        git.run("add", "-A");
        git.run(how, "--continue");
        assertThat(title(store)).isEqualTo("Both changes");
    }

    @Test
    void committedConflictMarkersAreNamedAndNeverServedOrCommittedAgain() {
        conflictingMerge("merge");
        git.commitAll("Oops");
        for (GraphStore each : List.of(store, Stores.git(root))) {
            assertThat(head(each).version()).isEqualTo(3);
            assertThat(each.condition().damage().get(KEY).get(0)).contains("nodes/fixed.json", "conflict markers");
            assertThatThrownBy(() -> each.read(KEY, 4)).isInstanceOf(HistoryException.Unreadable.class);
            assertThat(each.versions(KEY, 99, 2)).extracting(Entry::version).containsExactly(4L, 3L);
        }
        assertThat(Stores.move(store, Standing.NEW.withActive(1)).version()).isEqualTo(3);
        assertThat(save(store, head(store).graph().with(Variables.NONE)).version())
                .isEqualTo(5);
        assertThat(git.run("show", "HEAD:nodes/fixed.json")).contains("Ours").doesNotContain("<<<");
        assertThat(store.condition().damage()).isEmpty();
        assertThatThrownBy(() -> store.read(KEY, 4)).isInstanceOf(HistoryException.Unreadable.class);
    }

    @Test
    void aRunningGitCommandMakesASaveWait() {
        Folders.write(git.folder().resolve(".git/index.lock"), "");
        assertThatThrownBy(() -> saveImpatiently(numbered(3)))
                .isInstanceOf(StoreException.RepositoryBusy.class)
                .hasMessageContaining("index.lock");
        Folders.delete(git.folder().resolve(".git/index.lock"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "nodes/a.json",
                "graph.meta.json",
                ".git/index",
                ".git/refs/heads/graph-state",
                ".git/graphkeep/versions.ndjson"
            })
    void anEmptiedFileIsMendedAtTheNextStart(String path) {
        store.close();
        Folders.write(git.folder().resolve(path), "");
        store = Stores.git(root);
        assertThat(head(store).version()).isEqualTo(2);
        assertThat(head(store).graph()).isEqualTo(numbered(2));
        git.assertClean();
    }

    @Test
    void conflictsFromASquashMergeAlsoMakeSavesWait() {
        conflictingMerge("merge");
        Folders.delete(git.folder().resolve(".git/MERGE_HEAD"));
        assertThatThrownBy(() -> save(store, numbered(5)))
                .isInstanceOf(StoreException.RepositoryBusy.class)
                .hasMessageContaining("conflicts");
        git.run("reset", "-q", "--hard");
    }

    @Test
    void aCommitInANewerFormatThatWasRevertedIsPassedOver() {
        Folders.edit(git.folder().resolve("graph.meta.json"), "\"format\": 2", "\"format\": 3");
        git.commitAll("Too new");
        git.run("revert", "--no-edit", "HEAD");
        assertThat(head(store).version()).isEqualTo(4);
    }

    @Test
    void aLostObjectOfTheHeadIsRebuiltFromTheIndex() {
        String blob = git.run("rev-parse", "HEAD:nodes/fixed.json");
        Folders.delete(git.folder()
                .resolve(".git/objects")
                .resolve(blob.substring(0, 2))
                .resolve(blob.substring(2)));
        store = Stores.git(root);
        assertThat(head(store).graph()).isEqualTo(numbered(2));
    }
}
