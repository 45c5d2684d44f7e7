package dev.graphkeep.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.remote.git.RemoteException;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Intent;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PushTest extends WithRepository {
    @Test
    void otherFilesAndPeoplesEditsCommentsAndLineEndsStay() {
        commit(
                "bo",
                "Start",
                () -> Stream.of("README.md", "graphs.txt", "graphs/desk/NOTES.md", "graphs/desk/nodes/sketch.png")
                        .forEach(name -> Folders.write(file(name), name)));
        Site dev = pushed("push", "folder", "/graphs/");
        Path triage = file("graphs/" + TRIAGE);
        commit(
                "bo",
                "Explain",
                () -> Folders.write(
                        triage,
                        ("# Sorts tickets.\n" + Folders.text(triage).replace("small", "medium"))
                                .replace("\n", "\r\n")));

        dev.set("temperature", 1);
        dev.sync();
        assertThat(bare.run("diff", "--numstat", "main~", "main")).isEqualTo("1\t1\tgraphs/" + TRIAGE);
        assertThat(stored("graphs/" + TRIAGE)).contains("# Sorts tickets.\r\n", "model: medium", "temperature: 1");
        dev.set("temperature", 2);
        dev.sync();
        assertThat(stored("graphs/" + TRIAGE)).contains("model: medium", "temperature: 2");
        assertThat(dev.setting("model")).isEqualTo("small");
        assertThat(bare.run("fsck", "--strict")).isEmpty();
    }

    @Test
    void deletingRemovesOnlyTheGraphsOwnFiles() {
        Site dev = pushed("push");
        commit("bo", "Notes", () -> Folders.write(file("desk/NOTES.md"), "Why"));

        dev.graphkeep.saves().delete(Site.DESK, Site.by("cleo", ""));
        dev.sync();

        assertThat(log()).endsWith("cleo: Remove desk");
        assertThat(bare.run("ls-tree", "-r", "--name-only", "main")).isEqualTo("desk/NOTES.md");
        dev.assertQuiet();
    }

    @Test
    void deletingWhatSomeoneChangedThereIsHeldBack() {
        Site dev = pushed("push");
        editTriage("bo", "small", "large");
        dev.graphkeep.saves().delete(Site.DESK, Site.by("cleo", ""));

        JsonNode answer = dev.sync();
        assertThat(heldFor(answer, "desk")).contains("deleted here, and changed in the repository");
        dev.settle(answer, "theirs");

        assertThat(stored(TRIAGE)).contains("large");
        dev.assertQuiet();
    }

    @Test
    void aPurgeIsPushedButAGraphThatJustVanishedIsNot() {
        Site dev = pushed("push").create("other");
        dev.sync();
        dev.graphkeep.saves().purge(GraphKey.of("other"), Site.by("cleo", ""));
        dev.graphkeep.flush();
        Folders.delete(root.resolve("dev/datasets/desk"));

        assertThat(heldFor(dev.sync(), "desk")).contains("no longer has it");
        assertThat(bare.run("ls-tree", "--name-only", "main")).isEqualTo("desk");
    }

    @Test
    void aConflictHoldsBackOneGraphUntilItIsResolved() {
        Site dev = pushed("push");
        editTriage("bo", "small", "medium");
        dev.set("model", "large");
        dev.create("other");

        JsonNode answer = dev.sync();
        assertThat(heldFor(answer, "desk")).contains("/config/model");
        assertThat(log()).endsWith("ada: Start other");
        assertThat(dev.remote("origin").status().describe(true)).contains("1 held back: desk");
        assertThat(dev.remote("origin").status().describe(false))
                .contains("1 held back")
                .doesNotContain("desk");

        dev.settle(answer, "ours");
        assertThat(stored(TRIAGE)).contains("model: large");
        assertThat(dev.remote("origin").status().heldCount()).isZero();
    }

    @Test
    void aChangeThatBothSidesMadeCanBeRolledBack() {
        Site dev = pushed("push");
        editTriage("bo", "small", "large");
        dev.set("model", "large");
        dev.assertQuiet();

        dev.activate(1);
        dev.sync();

        assertThat(stored(TRIAGE)).contains("model: small");
    }

    @Test
    void twoBranchesWithDifferentVersionsMergeInPlainGit() {
        Site one = pushed("push");
        Site two = site("two", "both", "branch", "feature", "activate", "true");
        two.sync();
        IntStream.range(1, 4).forEach(n -> one.set("temperature", n));
        two.setVariable("tone", "dry");
        one.sync();
        two.sync();

        pull();
        person.run("pull", "-q", "--no-rebase", "origin", "feature");

        assertThat(Folders.text(file("desk/graph.meta.yaml"))).isEqualTo("name: Desk\nversion: 0\nformat: 2\n");
        assertThat(Folders.text(file("desk/variables.yaml"))).contains("dry");
    }

    @Test
    void aPushedFolderOpensAsAGraphOfTheFilesystemStore() {
        Site dev = pushed("push");
        pull();
        Folders.copy(file("desk"), root.resolve("plain/datasets/desk"));

        try (GraphStore store = Stores.fs(root.resolve("plain"))) {
            assertThat(store.head(Site.DESK).orElseThrow().graph())
                    .isEqualTo(dev.head().graph());
        }
    }

    @Test
    void aBranchThatIsDeletedAfterASquashMergeStartsAgainFromTheDefaultOne() {
        commit("bo", "Start", () -> Folders.write(file("README.md"), "Graphs"));
        Site dev = pushed("push", "branch", "dev");
        dev.set("model", "large");
        dev.sync();
        commit("bo", "Squashed", () -> person.run("pull", "-q", "--squash", "origin", "dev"));
        person.run("push", "-q", "origin", ":dev");

        dev.set("model", "huge");
        dev.sync();

        assertThat(bare.run("log", "--format=%s", "main..dev")).isEqualTo("Set model to huge");
        assertThat(bare.run("rev-parse", "dev~")).isEqualTo(bare.run("rev-parse", "main"));
    }

    @Test
    void looksLocalVariablesConversationsAndUncoveredGraphsMakeNoCommit() {
        Site dev = pushed("push", "graphs", "!scratch-*", "localVariables", "secret");
        dev.edit(
                graph -> graph.with(
                        Node.read(graph.nodes().get("spare").json().deepCopy().put("selected", true), "")),
                Site.by("ada", ""));
        dev.setVariable("secret", "hunter2");
        dev.create("scratch-1");
        dev.graphkeep
                .saves()
                .editConversation(
                        GraphKey.of("chat"),
                        Site.by("ada", ""),
                        graph -> Delta.between(
                                graph, graph.with(graph.properties().withConversation(Json.object()))));

        dev.assertQuiet();
        assertThat(log()).hasSize(1);
    }

    @Test
    void aDryRunShowsTheChangesAndWritesNothing() {
        Site dev = pushed("both");
        dev.set("model", "large");
        editTriage("bo", "Be brief.", "Be exact.");
        dev.graphkeep.flush();
        Map<String, String> before = Folders.contents(root.resolve("dev/bookkeeping"));

        JsonNode preview = dev.preview();

        assertThat(preview.at("/pulled/0/changes").toString()).contains("Be exact.");
        assertThat(preview.at("/pushed/0/changes").toString()).contains("large");
        assertThat(Folders.contents(root.resolve("dev/bookkeeping"))).isEqualTo(before);
        assertThat(log()).hasSize(2);
        assertThat(dev.head().version()).isEqualTo(2);
    }

    @Test
    void namesCannotForgeACommitsHeaders() {
        Site dev = pushed("push");
        dev.set(
                "model",
                "x",
                Intent.of(Base.HEAD, new Author("Eve <e>\ncommitter Boss", "a>b"), "a\0b", Stores.patiently()));
        dev.sync();

        assertThat(bare.run("log", "-1", "--format=%an|%cn|%s", "main"))
                .isEqualTo("Eve e committer Boss|Graphkeep|a b");
        assertThat(bare.run("fsck", "--strict")).isEmpty();
    }

    @Test
    void aFolderOrFileThatIsSomethingElseIsNotWrittenOver() {
        commit("bo", "Start", () -> {
            Folders.write(file("desk/variables.yaml"), "region: eu");
            Folders.write(file("LICENSE"), "Text");
        });

        JsonNode answer = site("dev", "push").create("desk").create("LICENSE").sync();

        assertThat(answer.get("held"))
                .extracting(held -> held.get("graph").asText())
                .containsExactly("LICENSE", "desk");
        assertThat(log()).hasSize(1);
    }

    @Test
    void whatWasPrunedWhileTheRemoteWasAwayIsPushedAsOneCommit() {
        Site dev = pushed("push");
        IntStream.range(1, 5).forEach(n -> dev.set("temperature", n));
        dev.graphkeep.store().prune(Site.DESK, 5, Set.of(), Stores.patiently());

        dev.sync();

        assertThat(log()).containsExactly("ada: Start desk", "ada: Set temperature to 4");
    }

    @Test
    void aRedactionTakesTheTextOffTheBranchAndNamesTheHistory() {
        Site dev = pushed("both");
        dev.set("key", "sk-0123456789");
        dev.sync();

        JsonNode report = dev.graphkeep
                .redactor()
                .redact(Site.DESK, new Redaction("sk-0123456789"), Site.by("cleo", ""))
                .toJson();
        dev.sync();

        assertThat(report.get("unreached").toString()).contains("remote origin");
        assertThat(stored(TRIAGE)).doesNotContain("sk-0123456789");
        assertThat(dev.setting("key")).isEqualTo(Redaction.MARKER);
        dev.assertQuiet();
    }

    @Test
    void aCheckedOutBranchIsNotPushedTo() {
        commit("bo", "Start", () -> Folders.write(file("README.md"), "Graphs"));
        Site dev = site("dev", "push", "url", person.folder().toString()).create("desk");

        assertThatThrownBy(dev::sync).isInstanceOf(RemoteException.class).hasMessageContaining("has main checked out");
        person.assertClean();
    }
}
