package dev.graphkeep.remote;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.history.Position;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class PullTest extends WithRepository {
    @Test
    void aMergeIsCreditedToThoseWhoMadeTheChangesAndOnlyItsEndGoesLive() {
        Site prod = pulled("activate", "true");
        pull();
        person.run("checkout", "-qb", "review");
        Folders.edit(file(TRIAGE), "Be brief.", "Be exact.");
        commitHere("bo", "Exact");
        person.run("checkout", "-q", "main");
        Folders.edit(file("desk/variables.yaml"), "kind", "dry");
        commitHere("dee", "Dry");
        person.run("merge", "-q", "review");
        person.run("push", "-q", "origin", "main");

        prod.sync();

        assertThat(prod.history()).containsExactly("ada: Start desk", "dee: Dry", "bo: Exact");
        assertThat(Stores.log(prod.graphkeep.store(), Site.DESK, Position.START).stream()
                        .map(event -> event.entry().standing().activeVersion())
                        .distinct())
                .containsExactly(0L, 1L, 3L);
    }

    @Test
    void aPersonsPullThatMergesOurPushUndoesNothing() {
        Site dev = pushed("both", "activate", "true");
        pull();
        Folders.edit(file("desk/variables.yaml"), "kind", "dry");
        commitHere("bo", "Dry");
        dev.set("model", "large");
        dev.sync();
        pull();
        person.run("push", "-q", "origin", "main");

        dev.sync();

        assertThat(dev.history()).containsExactly("ada: Start desk", "ada: Set model to large", "bo: Dry");
        assertThat(dev.setting("model")).isEqualTo("large");
    }

    @Test
    void aConflictHoldsBackAllOfThatGraphsCommitsAndNoOtherGraph() {
        Site prod = pulled();
        prod.set("model", "hotfix");
        editTriage("bo", "Be brief.", "Be exact.");
        editTriage("bo", "small", "large");
        commit("dee", "By hand", () -> Folders.write(file("other/graph.meta.json"), "{\"name\": \"Other\"}"));

        JsonNode answer = prod.sync();

        assertThat(heldFor(answer, "desk")).contains("triage", "/config/model");
        assertThat(answer.at("/held/0/conflicts/0").toString()).contains("\"ours\":\"hotfix\"", "\"theirs\":\"large\"");
        assertThat(prod.head().version()).isEqualTo(2);
        assertThat(prod.shows("other")).isTrue();
        assertThat(prod.graphkeep
                        .saves()
                        .activity()
                        .toJson()
                        .at("/outcomes/conflict")
                        .asInt())
                .isZero();

        assertThat(prod.resolve(Fixtures.json("[{graph: other, id: triage, path: /config/model, side: ours}]"))
                        .get("held"))
                .hasSize(1);
        prod.resolve(Fixtures.json("[{graph: desk, id: triage, path: /config/model, value: medium}]"));
        assertThat(prod.setting("model")).isEqualTo("medium");
        assertThat(prod.setting("prompt")).contains("Be exact.");
        prod.assertQuiet();
    }

    static Stream<Arguments> breakages() {
        return Stream.of(
                breakage(
                        "conflict markers",
                        desk -> Folders.edit(desk.resolve("nodes/spare.yaml"), "template", "<<<<<<< HEAD\ntemplate")),
                breakage("nodes/spare.yaml: it is empty", desk -> Folders.write(desk.resolve("nodes/spare.yaml"), "")),
                breakage("reply", desk -> Folders.delete(desk.resolve("nodes/reply.yaml"))),
                breakage("graph.meta.yaml: it is missing", desk -> Folders.delete(desk.resolve("graph.meta.yaml"))),
                breakage("nodes/old: graph files in it", desk -> {
                    Folders.write(desk.resolve("nodes/old/spare.yaml"), "template: agent");
                    Folders.delete(desk.resolve("nodes/spare.yaml"));
                }),
                breakage("format 3", desk -> Folders.edit(desk.resolve("graph.meta.yaml"), "format: 2", "format: 3")),
                breakage(
                        "condition",
                        desk -> Folders.write(
                                desk.resolve("edges/new.yaml"), "{source: reply, target: spare, condition: '1 +'}")),
                breakage("edges: it is no folder", desk -> {
                    Folders.delete(desk.resolve("edges"));
                    Folders.io(() -> Files.createSymbolicLink(desk.resolve("edges"), Path.of("nodes")));
                }));
    }

    private static Arguments breakage(String words, Consumer<Path> change) {
        return Arguments.of(words, change);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("breakages")
    void aBrokenFolderIsNamedAndItsGoodEditsArriveOnceItIsMended(String words, Consumer<Path> change) {
        Site prod = pulled();
        commit("bo", "Break", () -> change.accept(file("desk")));
        editTriage("dee", "small", "large");

        assertThat(heldFor(prod.sync(), "desk")).contains(words);
        assertThat(prod.head().version()).isEqualTo(1);

        commit("bo", "Mend", () -> person.run("revert", "-n", "HEAD~"));
        prod.sync();
        assertThat(prod.head().version()).isEqualTo(2);
        assertThat(prod.setting("model")).isEqualTo("large");
    }

    @Test
    void aBrokenFolderCanBeOverwrittenWithTheActiveVersion() {
        Site dev = pushed("both");
        commit("bo", "Break", () -> Folders.write(file(TRIAGE), "a: [b"));

        dev.settle(dev.sync(), "ours");

        assertThat(bare.run("diff", "main~2", "main")).isEmpty();
        dev.assertQuiet();
    }

    @Test
    void goingLiveNeverPublishesSomeonesDraft() {
        Site prod = pulled("activate", "true");
        prod.set("temperature", 9, Site.by("ada", "Trying").asDraft());
        editTriage("bo", "small", "large");

        assertThat(prod.sync().get("warnings").toString()).contains("stays a draft");
        assertThat(prod.head().standing().activeVersion()).isEqualTo(1);
        assertThat(prod.setting("model")).isEqualTo("large");
    }

    @Test
    void aPulledDraftIsNeitherUndoneByARollbackNorInConflictWithLaterEdits() {
        Site dev = pushed("both");
        dev.set("temperature", 1);
        dev.sync();
        editTriage("bo", "small", "medium");
        dev.sync();

        dev.activate(1);
        dev.sync();
        assertThat(stored(TRIAGE)).contains("model: medium", "temperature: 0");

        dev.set("model", "large");
        assertThat(dev.sync().get("held")).isEmpty();
        assertThat(stored(TRIAGE)).contains("model: large", "temperature: 1");
        dev.assertQuiet();
    }

    @Test
    void configKeysThatTheTemplatesStripAreNotRemovedFromTheRepository() {
        Folders.write(
                root.resolve("templates.yaml"),
                "name: agent\nconfigSchema: {type: object, additionalProperties: false, properties: {prompt: {}, model: {}, temperature: {}}}");
        Site dev = pushed(
                "both",
                "activate",
                "true",
                "GRAPH_TEMPLATES_PATH",
                root.resolve("templates.yaml").toString());
        editTriage("bo", "model: small", "model: large\n  newer: true");

        assertThat(dev.sync().get("warnings").toString()).contains("newer");
        assertThat(log()).hasSize(2);
        dev.set("temperature", 1);
        dev.sync();
        assertThat(stored(TRIAGE)).contains("newer: true", "temperature: 1");
    }

    @Test
    void aGraphThatWasDeletedHereComesBackOnlyByChoice() {
        Site prod = pulled();
        prod.graphkeep.saves().delete(Site.DESK, Site.by("cleo", ""));
        prod.assertQuiet();
        editTriage("bo", "small", "large");

        prod.settle(prod.sync(), "theirs");

        assertThat(prod.shows("desk")).isTrue();
        assertThat(prod.setting("model")).isEqualTo("large");
    }

    @Test
    void aFolderWhoseNameIsNoIdIsNamed() {
        commit("bo", "Add", () -> Folders.write(file("my graph/graph.meta.yaml"), "name: Mine"));

        assertThat(heldFor(site("prod", "pull").sync(), "my graph")).contains("no graph id");
    }

    @Test
    void aGraphThatThePullHidesIsNotPushedBackFirst() {
        Site dev = pushed("both", "localVariables", "env.*");
        dev.setVariable("env.url", "here");
        commit("bo", "Retire", () -> {
            Folders.write(file("README.md"), "Graphs");
            Folders.delete(file("desk"));
        });

        dev.sync();

        assertThat(log()).containsExactly("ada: Start desk", "bo: Retire");
    }

    @Test
    void aFolderThatWasRenamedDoesNotTakeTheGraphOutOfServiceUnasked() {
        Site prod = pulled();
        commit("bo", "Rename", () -> person.run("mv", "desk", "help-desk"));

        assertThat(heldFor(prod.sync(), "desk")).contains("moved to \"help-desk\"");
        assertThat(prod.shows("desk")).isTrue();
    }

    @Test
    void aFolderOfNodesWithNoMetaFileIsPointedOut() {
        Site prod = pulled();
        commit("bo", "Add", () -> Folders.write(file("mine/nodes/a.yaml"), "template: agent"));

        assertThat(prod.sync().get("warnings").toString()).contains("mine", "graph.meta.yaml");
    }
}
