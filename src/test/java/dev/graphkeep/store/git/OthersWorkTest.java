package dev.graphkeep.store.git;

import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.store.StoreException;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.Server;
import dev.graphkeep.testing.Stores;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What a person or Git did to the tree or the branch stands, whatever became of the server meanwhile. */
class OthersWorkTest extends ServedRepository {
    private Git cloneThatMayPush() {
        git.run("config", "receive.denyCurrentBranch", "ignore");
        return cloneTo("b");
    }

    @ParameterizedTest
    @CsvSource({"RUNNING,true", "STOPPED,true", "KILLED,true", "RUNNING,false", "STOPPED,false"})
    void aPushIntoTheRepositoryStandsAndIsCheckedOut(Server server, boolean reflog) {
        git.run("config", "core.logAllRefUpdates", String.valueOf(reflog));
        Git clone = cloneThatMayPush();
        retitle(clone, "Often");
        clone.run("rm", "-q", "edges/a-__n2-.json");
        Folders.write(clone.folder().resolve("docs/notes.txt"), "pushed");
        clone.commitAll("Pushed");
        meanwhile(server, () -> clone.run("push", "-q"));
        assertThat(git.run("rev-parse", "HEAD")).isEqualTo(clone.run("rev-parse", "HEAD"));
        assertThat(title(store)).isEqualTo("Often changes");
        assertThat(file("docs/notes.txt")).hasContent("pushed");
        assertThat(store.condition().recoveries()).isEmpty();
        git.assertClean();
    }

    @ParameterizedTest
    @EnumSource
    void anotherGraphkeepsPushAndAForcedOneStandToo(Server server) {
        Git clone = cloneThatMayPush();
        save(Stores.git(root.resolve("b")), numbered(3));
        meanwhile(server, () -> clone.run("push", "-q"));
        assertThat(head(store).graph()).isEqualTo(numbered(3));
        meanwhile(server, () -> clone.run("push", "-qf", "origin", "HEAD~2:graph-state"));
        assertThat(head(store).graph()).isEqualTo(numbered(1));
        assertThat(head(store).version()).isEqualTo(4);
        assertThat(store.condition().recoveries()).isEmpty();
        git.assertClean();
    }

    @ParameterizedTest
    @EnumSource
    void aLocalEditIsMergedWithAPushToTheSameFile(Server server) {
        Git clone = cloneThatMayPush();
        retitle(clone, "Often");
        clone.commitAll("Pushed");
        meanwhile(server, () -> {
            Folders.edit(file("nodes/fixed.json"), "step", "mine");
            clone.run("push", "-q");
        });
        assertThat(git.run("show", "HEAD:nodes/fixed.json")).contains("Often", "mine");
        git.assertClean();
    }

    @Test
    void localWorkThatClashesWithAPushIsKept() {
        Git clone = cloneThatMayPush();
        retitle(clone, "Often");
        Folders.write(clone.folder().resolve("notes.txt"), "pushed");
        clone.commitAll("Pushed");
        meanwhile(Server.RUNNING, () -> {
            retitle(git, "Rarely");
            Folders.write(file("notes.txt"), "mine");
            clone.run("push", "-q");
        });
        assertThat(title(store)).isEqualTo("Often changes");
        assertThat(Folders.contents(file("quarantine")).values())
                .singleElement()
                .asString()
                .contains("Rarely");
        assertThat(file("notes.txt")).hasContent("mine");
    }

    @ParameterizedTest
    @EnumSource
    void oldFilesThatAreCheckedOutBecomeANewVersion(Server server) {
        save(store, numbered(3));
        meanwhile(server, () -> git.run("checkout", "--no-overlay", "HEAD~2", "--", "."));
        assertThat(head(store).version()).isEqualTo(4);
        assertThat(head(store).graph()).isEqualTo(numbered(1));
        assertThat(file("quarantine")).doesNotExist();
        git.assertClean();
    }

    @Test
    void anEditAfterAPowerCutIsNotTakenForWhatThatLeft() {
        Folders.delete(file(".git/graphkeep/published"));
        meanwhile(Server.KILLED, () -> Folders.edit(file("nodes/a.json"), "some", "mine"));
        assertThat(git.run("show", "HEAD:nodes/a.json")).contains("mine");
    }

    @Test
    void undoingPartOfAPulledSaveIsAnEdit() {
        Git clone = cloneTo("b");
        save(Stores.git(root.resolve("b")), numbered(3));
        meanwhile(Server.STOPPED, () -> {
            git.run("pull", "-q", "--ff-only", clone.folder().toString());
            git.run("checkout", "HEAD~1", "--", "nodes/a.json");
        });
        assertThat(head(store).graph())
                .isEqualTo(numbered(3).with(numbered(2).nodes().get("a")));
    }

    @ParameterizedTest
    @EnumSource
    void aSoftResetKeepsItsFiles(Server server) {
        meanwhile(server, () -> git.run("reset", "-q", "--soft", "HEAD~1"));
        assertThat(head(store).graph()).isEqualTo(numbered(2));
    }

    @ParameterizedTest
    @EnumSource
    void removingTheLastEdgesWithGitIsAnEdit(Server server) {
        meanwhile(server, () -> git.run("rm", "-rq", "edges"));
        assertThat(head(store).graph().edges()).isEmpty();
        git.assertClean();
    }

    @Test
    void aSaveTakesInWhatIsStagedFirst() {
        git.run("rm", "-rq", "edges");
        assertThatThrownBy(() -> addNode(store, "x")).isInstanceOf(StoreException.Stale.class);
        assertThat(addNode(store, "x").graph().edges()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aBranchWithoutTheGraphIsLeftAlone(Server server) {
        Runnable committing = () -> {
            Folders.write(file("index.html"), "pages");
            git.commitAll("Pages");
        };
        for (Runnable step : List.of(() -> git.run("switch", "-q", "--orphan", "pages"), committing)) {
            meanwhile(server, step);
            assertThatThrownBy(() -> save(store, numbered(3)))
                    .isInstanceOf(StoreException.RepositoryBusy.class)
                    .hasMessageContaining("pages");
            assertThat(head(store).graph()).isEqualTo(numbered(2));
            assertThat(git.run("status", "--porcelain")).isEmpty();
        }
        assertThat(git.run("log", "--format=%s", "--name-only")).isEqualTo("Pages\n\nindex.html");
        meanwhile(server, () -> git.run("switch", "-q", "graph-state"));
        assertThat(save(store, numbered(3)).version()).isEqualTo(3);
        git.assertClean();
    }

    @Test
    void undoingPartOfACommitIsAnEditWhereThereIsNoReflog() {
        git.run("config", "core.logAllRefUpdates", "false");
        meanwhile(Server.STOPPED, () -> {
            retitle(git, "Often");
            Folders.write(file("nodes/x.json"), "{\"template\": \"step\"}");
            git.commitAll("Two things");
            git.run("rm", "-q", "nodes/x.json");
        });
        assertThat(head(store).graph().nodes()).doesNotContainKey("x");
    }
}
