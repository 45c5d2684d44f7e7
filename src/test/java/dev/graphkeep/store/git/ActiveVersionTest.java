package dev.graphkeep.store.git;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.history.Standing;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.Server;
import dev.graphkeep.testing.Stores;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Git moves content between repositories. What runs changes only when someone has said so. */
class ActiveVersionTest extends ServedRepository {
    private GraphStore storeOf(String name) {
        return Stores.git(root.resolve(name));
    }

    private static long active(GraphStore store) {
        return head(store).standing().activeVersion();
    }

    private static void rollBack(GraphStore store, long version) {
        Stores.move(store, Standing.NEW.withActive(version));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPullDoesNotUndoARollback(boolean draft) {
        Git clone = cloneTo("b");
        GraphStore other = storeOf("b");
        rollBack(other, 1);
        if (draft) {
            Stores.saveDraft(store, numbered(3));
        } else {
            save(store, numbered(3));
        }
        clone.run("pull", "-q", "--ff-only");
        assertThat(head(other).version()).isEqualTo(3);
        assertThat(active(other)).isEqualTo(1);
    }

    @Test
    void aCloneThatOnlyPullsFollowsWhatIsSavedAsActive() {
        Git clone = cloneTo("b");
        GraphStore other = storeOf("b");
        assertThat(active(other)).isEqualTo(2);
        Stores.saveDraft(store, numbered(3));
        clone.run("pull", "-q", "--ff-only");
        assertThat(active(other)).isEqualTo(2);
        save(store, numbered(4));
        save(store, numbered(5));
        rollBack(store, 4);
        clone.run("pull", "-q", "--ff-only");
        assertThat(active(other)).isEqualTo(4);
        save(store, numbered(6));
        clone.run("pull", "-q", "--ff-only");
        assertThat(active(other)).isEqualTo(6);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "merge --no-edit origin/graph-state",
                "rebase origin/graph-state",
                "cherry-pick origin/graph-state",
                "merge --squash origin/graph-state; commit --no-edit",
                "reset --hard origin/graph-state"
            })
    void aDraftStaysADraftHoweverItIsBroughtIn(String commands) {
        Git clone = cloneTo("b");
        retitle(clone, "Often");
        clone.commitAll("Mine");
        GraphStore other = storeOf("b");
        assertThat(active(other)).isEqualTo(3);
        Stores.saveDraft(store, numbered(3));
        clone.run("fetch", "-q");
        for (String command : commands.split("; ", -1)) {
            clone.run(command.split(" "));
            notice(other);
        }
        assertThat(head(other).graph().nodes()).containsKey("n3");
        assertThat(active(other)).isEqualTo(3);
    }

    @Test
    void aCloneOfAnAmendedHistoryHasARealActiveVersion() {
        git.run("commit", "-q", "--amend", "-m", "Reworded");
        Stores.saveDraft(store, numbered(3));
        cloneTo("b");
        assertThat(storeOf("b").read(KEY, active(storeOf("b"))).graph()).isEqualTo(numbered(2));
        assertThat(storeOf("b").verify(KEY)).isEmpty();
    }

    @Test
    void aCloneRunsWhatItsOriginRuns() {
        rollBack(store, 1);
        Git clone = cloneTo("b");
        assertThat(active(storeOf("b"))).isEqualTo(1);
        save(store, numbered(3));
        clone.run("pull", "-q", "--ff-only");
        assertThat(active(storeOf("b"))).isEqualTo(3);
        Stores.saveDraft(store, numbered(4));
        cloneTo("c");
        assertThat(active(storeOf("c"))).isEqualTo(3);
        rollBack(store, 4);
        cloneTo("d");
        assertThat(active(storeOf("d"))).isEqualTo(4);
        git.assertClean();
    }

    @Test
    void aPullDoesNotBringADeletedGraphBack() {
        Git clone = cloneTo("b");
        Stores.move(storeOf("b"), Standing.NEW.withActive(2).withDeleted(true));
        save(store, numbered(3));
        clone.run("pull", "-q", "--ff-only");
        assertThat(head(storeOf("b")).standing().deleted()).isTrue();
    }

    @Test
    void aSaveThatACrashKeptOutOfTheIndexStillEndsARollbackAndADeletion() {
        Stores.move(store, Standing.NEW.withActive(1).withDeleted(true));
        byte[] index = Folders.bytes(file(".git/graphkeep/versions.ndjson"));
        save(store, numbered(3));
        Folders.write(file(".git/graphkeep/versions.ndjson"), index);
        assertThat(head(open()).standing()).isEqualTo(Standing.NEW.withActive(3));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void rewordingWhatDoesNotRunMakesNoCloneRunIt(boolean draft) {
        Git clone = cloneTo("b");
        GraphStore other = storeOf("b");
        assertThat(active(other)).isEqualTo(2);
        if (draft) {
            Stores.saveDraft(store, numbered(3));
        } else {
            save(store, numbered(3));
            rollBack(store, 2);
        }
        meanwhile(Server.RUNNING, () -> git.run("commit", "-q", "--amend", "-m", "Reworded"));
        clone.run("pull", "-q", "--ff-only");
        cloneTo("c");
        assertThat(List.of(other, storeOf("c")))
                .extracting(ActiveVersionTest::active)
                .containsOnly(2L);
    }

    @Test
    void aShallowCloneThatLacksTheActiveVersionRunsNone() {
        rollBack(store, 1);
        new Git(root.resolve("b/datasets/g"))
                .run("clone", "-q", "--depth", "1", git.folder().toUri().toString(), ".");
        assertThat(active(storeOf("b"))).isZero();
    }
}
