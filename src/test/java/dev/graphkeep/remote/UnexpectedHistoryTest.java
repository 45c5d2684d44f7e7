package dev.graphkeep.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** First meetings, and repositories that are empty, wrong or force-pushed. */
class UnexpectedHistoryTest extends WithRepository {
    @Test
    void aFirstSyncMergesFromWhatBothSidesOnceHad() {
        pushed("push");
        editTriage("bo", "small", "large");
        Site prod = site("prod", "pull").create("desk");
        prod.set("temperature", 1);

        prod.sync();

        assertThat(List.of(prod.setting("model"), prod.setting("temperature"))).containsExactly("large", "1");
    }

    @ParameterizedTest
    @CsvSource({
        "pull,ours,own,small",
        "pull,theirs,small,small",
        "push,ours,own,own",
        "push,theirs,own,small",
        "both,ours,own,own",
        "both,theirs,small,small"
    })
    void twoGraphsThatShareOnlyTheirIdWaitForAChoice(String direction, String side, String here, String there) {
        pushed("push");
        Site other = site("other", direction).save("desk", Fixtures.json(Site.DOCUMENT.replace("small", "own")));

        JsonNode answer = other.sync();
        assertThat(heldFor(answer, "desk")).contains("none of its commits");
        other.settle(answer, side);

        assertThat(other.setting("model")).isEqualTo(here);
        assertThat(stored(TRIAGE)).contains("model: " + there);
        other.assertQuiet();
    }

    @Test
    void anEmptyOrWrongRepositoryHidesNothingAndTheRightOneGoesOn() {
        Site prod = pulled();
        prod.set("temperature", 1);
        Git wrong = new Git(root.resolve("wrong"));
        wrong.run("init", "-q", "-b", "main");
        Site misled = site("prod", "pull", "url", wrong.folder().toString());

        assertThat(heldFor(misled.sync(), "desk")).contains("empty, another one, or force-pushed");
        Folders.write(wrong.folder().resolve("README.md"), "Something else");
        wrong.commitAll("Start");
        assertThat(heldFor(misled.sync(), "desk")).contains("empty, another one, or force-pushed");
        assertThatThrownBy(site("prod", "pull", "branch", "mian")::sync).hasMessageContaining("has no branch mian");
        assertThat(site("prod", "pull", "folder", "typo").sync().get("warnings").toString())
                .contains("no graph's folder");

        editTriage("bo", "small", "large");
        prod.sync();
        assertThat(List.of(prod.setting("model"), prod.setting("temperature"))).containsExactly("large", "1");
    }

    @Test
    void anEmptiedRepositoryIsFilledAgainByASideThatPushes() {
        Site dev = pushed("both");
        bare.run("update-ref", "-d", "refs/heads/main");

        dev.sync();

        assertThat(dev.shows("desk")).isTrue();
        assertThat(log()).containsExactly("ada: Start desk");
    }

    @Test
    void aCommitThatRemovesEveryGraphHidesNoneUnasked() {
        pushed("push").create("other").sync();
        Site prod = site("prod", "pull");
        prod.sync();
        commit("bo", "Tidy", () -> {
            Folders.write(file("moved/README.md"), "Here now");
            person.run("mv", "desk", "other", "moved");
        });

        assertThat(prod.sync().get("held")).hasSize(2);
        assertThat(heldFor(prod.resolve(Fixtures.json("[{graph: other, side: theirs}]")), "desk"))
                .contains("removed every graph");
        assertThat(List.of(prod.shows("desk"), prod.shows("other"))).containsExactly(true, false);
    }

    @Test
    void aRemovedFolderDoesNotHideAHotfixUnasked() {
        Site prod = pulled();
        prod.set("model", "hotfix");
        commit("bo", "Retire", () -> {
            Folders.write(file("README.md"), "Graphs");
            Folders.delete(file("desk"));
        });

        prod.settle(prod.sync(), "ours");

        assertThat(prod.shows("desk")).isTrue();
        prod.assertQuiet();
    }

    @Test
    void aForcePushBackwardsTakesNothingAway() {
        Site prod = pulled("activate", "true");
        commit("bo", "Add", () -> Folders.write(file("desk/nodes/added.yaml"), "template: agent"));
        prod.sync();
        person.run("push", "-qf", "origin", "HEAD~:main");

        JsonNode answer = site("prod", "pull", "activate", "true").sync();

        assertThat(answer.get("warnings").toString()).contains("rewritten");
        assertThat(prod.head().graph().nodes()).containsKey("added");
    }

    @Test
    void aForcePushThatRemovesANodeWaitsForAChoice() {
        Site prod = pulled("activate", "true");
        editTriage("bo", "small", "large");
        prod.sync();
        person.run("rm", "-q", "desk/nodes/spare.yaml");
        person.run("commit", "-q", "--amend", "--no-edit");
        person.run("push", "-qf", "origin", "main");

        JsonNode answer = prod.sync();
        assertThat(heldFor(answer, "desk")).contains("would remove");
        assertThat(prod.head().graph().nodes()).containsKey("spare");

        prod.settle(answer, "theirs");
        assertThat(prod.head().graph().nodes()).doesNotContainKey("spare");
    }

    @Test
    void aRebaseThatKeepsTheContentChangesNothingAndLaterRemovalsCount() {
        Site prod = pulled();
        prod.set("temperature", 1);
        pull();
        person.run("commit", "-q", "--amend", "-m", "Reworded");
        person.run("push", "-qf", "origin", "main");
        prod.assertQuiet();

        commit("bo", "Tidy", () -> Folders.delete(file("desk/nodes/spare.yaml")));
        prod.sync();

        assertThat(prod.head().graph().nodes()).containsOnlyKeys("triage", "reply");
    }

    @Test
    void aLostStateDoesNotPushAnOlderActiveVersionOverAPulledDraft() {
        Site dev = pushed("both");
        editTriage("bo", "small", "large");
        dev.sync();
        Folders.write(root.resolve("dev/bookkeeping/remote-origin/desk.json"), "{\"torn");

        dev.assertQuiet();
        assertThat(stored(TRIAGE)).contains("large");
    }

    @ParameterizedTest
    @CsvSource({"both,theirs,small,small", "both,ours,leaked,leaked", "push,theirs,leaked,small"})
    void whatAForcePushTookOutIsNotPushedAgainUnasked(String direction, String side, String here, String there) {
        Site dev = pushed(direction, "activate", "true");
        dev.set("model", "leaked");
        dev.sync();
        bare.run("update-ref", "refs/heads/main", "main~");
        Site restarted = site("dev", direction, "activate", "true");

        JsonNode answer = restarted.sync();
        assertThat(heldFor(answer, "desk")).contains("force-push");
        assertThat(log()).hasSize(1);
        restarted.settle(answer, side);

        assertThat(restarted.setting("model")).isEqualTo(here);
        assertThat(stored(TRIAGE)).contains("model: " + there);
        restarted.assertQuiet();
    }

    @Test
    void anAmendedCommitOfOursDoesNotBringBackWhatWasUndoneSince() {
        Site dev = pushed("both", "activate", "true");
        dev.set("model", "medium");
        dev.sync();
        pull();
        Folders.edit(file("desk/variables.yaml"), "kind", "dry");
        person.run("commit", "-qa", "--amend", "--no-edit");
        person.run("push", "-qf", "origin", "main");
        dev.set("model", "small");

        assertThat(dev.sync().get("held")).isEmpty();

        assertThat(dev.setting("model")).isEqualTo("small");
        assertThat(stored(TRIAGE) + stored("desk/variables.yaml")).contains("model: small", "dry");
        dev.assertQuiet();
    }
}
