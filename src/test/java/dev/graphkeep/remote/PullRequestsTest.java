package dev.graphkeep.remote;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.testing.Folders;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Development pushes to {@code dev} and pulls {@code main}, while people change main and merge in each of Git's ways.
 */
class PullRequestsTest extends WithRepository {
    private Site dev;

    @BeforeEach
    void pushAChange() {
        pushed("push").close();
        start();
        syncBoth();
        dev.set("model", "medium");
        syncBoth();
    }

    private void start() {
        dev = site(
                "dev",
                "pull",
                "graph.remotes.out.url",
                bare.folder().toString(),
                "graph.remotes.out.branch",
                "dev",
                "graph.remotes.out.direction",
                "push",
                "graph.remotes.out.everyMs",
                "0");
    }

    private void syncBoth() {
        Stream.of("out", "origin")
                .forEach(name -> assertThat(dev.remote(name)
                                .sync(SyncRequest.PLAIN)
                                .toJson()
                                .get("held"))
                        .as(name)
                        .isEmpty());
    }

    private void editMain() {
        commit("bo", "Dry", () -> Folders.edit(file("desk/variables.yaml"), "kind", "dry"));
    }

    private void squash() {
        commit("bo", "Squashed", () -> person.run("pull", "-q", "--no-rebase", "--squash", "origin", "dev"));
    }

    private void merge(String how) {
        if (how.equals("rebase")) {
            person.run("fetch", "-q");
            person.run("rebase", "-q", "main", "origin/dev");
            person.run("push", "-qf", "origin", "HEAD:dev", "HEAD:main");
        } else {
            squash();
        }
        if (how.equals("squash and delete")) {
            person.run("push", "-q", "origin", ":dev");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "rebase,small,false",
        "rebase,large,true",
        "squash,small,false",
        "squash,large,true",
        "squash and delete,small,true",
        "squash and delete,large,false",
        "squash and delete,rollback,false"
    })
    void aLaterChangeIsPushedAndTheEarlierOneDoesNotComeBack(String how, String next, boolean restartAfterSeeingMain) {
        editMain();
        if (restartAfterSeeingMain) {
            syncBoth();
            dev.close();
            start();
        }
        merge(how);
        if (next.equals("rollback")) {
            dev.activate(1);
        } else {
            dev.set("model", next);
        }

        syncBoth();

        assertThat(bare.run("show", "dev:" + TRIAGE)).contains("model: " + next.replace("rollback", "small"));
        assertThat(dev.setting("model")).isEqualTo(next.replace("rollback", "medium"));
        assertThat(dev.head().graph().variables().toJson().toString()).contains("dry");
    }

    @Test
    void aMergeThatIsRevertedBetweenTwoSyncsIsUndoneHere() {
        squash();
        commit("bo", "Revert", () -> person.run("revert", "-n", "HEAD"));

        syncBoth();

        assertThat(dev.setting("model")).isEqualTo("small");
        dev.assertQuiet();
    }

    @Test
    void aBranchThatIsDeletedUnmergedIsPushedAgain() {
        person.run("push", "-q", "origin", ":dev");

        syncBoth();

        assertThat(bare.run("show", "dev:" + TRIAGE)).contains("model: medium");
    }
}
