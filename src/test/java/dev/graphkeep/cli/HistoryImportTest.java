package dev.graphkeep.cli;

import static dev.graphkeep.testing.Flows.edited;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.flowfile.FlowFile;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.setup.Settings;
import dev.graphkeep.setup.Source;
import dev.graphkeep.testing.Cli;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Flows;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code import --history} on repositories that the real {@code git} made. */
class HistoryImportTest {
    private static final GraphKey KEY = new GraphKey("default", "flow");

    @TempDir
    Path root;

    private Git git;
    private JsonNode flow = edited("n8n.json");
    private String store = "fs";

    @BeforeEach
    void startRepository() {
        git = new Git(root.resolve("repository"));
        git.run("init", "-qb", "main");
    }

    private Source source() {
        return Source.of(Map.of("GRAPH_DATA_PATH", root.resolve("data").toString(), "GRAPH_STORE", store));
    }

    private void commit(String path, String message, String... edits) {
        flow = edited(flow, edits);
        Folders.write(git.folder().resolve(path), flow.toPrettyString());
        git.run("add", "-A");
        git.run(
                "commit",
                "-qm",
                message,
                "--author=Zoë <zoe@example.com>",
                "--date=2024-03-0" + (message.length() % 9 + 1) + "T10:00:00+02:00");
    }

    private Cli importHistory(String... more) {
        return Cli.run(
                source(),
                Stream.concat(Stream.of("import", "--history", git.folder().resolve("flow.json")), Arrays.stream(more))
                        .toArray());
    }

    private <T> T with(Function<Graphkeep, T> work) {
        try (Graphkeep graphkeep = new Graphkeep(Settings.read(source()), Runnable::run)) {
            return work.apply(graphkeep);
        }
    }

    private JsonNode exportedHead() {
        return with(graphkeep -> Flows.exported(graphkeep.graphs().head(KEY).graph()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"fs", "git"})
    void eachCommitIsAVersionWithItsAuthorTimeAndMessageAndASecondRunTakesWhatIsNew(String backEnd) {
        store = backEnd;
        commit("old.json", "First\n\nWith a body");
        git.run("mv", "old.json", "flow.json");
        git.commitAll("Rename");
        Folders.write(git.folder().resolve("flow.json"), "<<<<<<< HEAD");
        git.commitAll("Half merged");
        commit("flow.json", "Second", "/active=true");

        assertThat(importHistory().succeeded()).contains("[1/3]", "is version 1: First", "skipped: ", "got 2 versions");
        assertThat(importHistory().succeeded()).isEqualTo("flow is unchanged at version 2\n");
        commit("flow.json", "Third", "/nodes/4", "/connections/Model");
        assertThat(importHistory().succeeded()).contains("[1/1]", "now at version 3");
        assertThat(exportedHead().toString()).isEqualTo(flow.toString());
        assertThat(this.<List<Entry>>with(graphkeep -> graphkeep.store().versions(KEY, Long.MAX_VALUE, 10)))
                .extracting(entry -> entry.byline().author().name() + " "
                        + entry.byline().time() + " " + entry.byline().message())
                .containsExactly(
                        "Zoë 2024-03-06T08:00:00Z Third",
                        "Zoë 2024-03-07T08:00:00Z Second",
                        "Zoë 2024-03-01T08:00:00Z First\n\nWith a body");
    }

    @Test
    void whatWasSavedSinceIsKeptAndAConflictStopsTheImport() {
        commit("flow.json", "First");
        importHistory().succeeded();
        with(graphkeep -> graphkeep
                .saves()
                .patch(
                        KEY,
                        Fixtures.changes(
                                "[{op: patchNode, id: a1, patch: [{op: replace, path: /config/path, value: hotfix}]}]"),
                        GraphCommand.intent(graphkeep, "")));
        commit("flow.json", "Second", "/active=true");
        commit("flow.json", "Third", "/nodes/0/parameters/httpMethod=GET");
        JsonNode merged = edited(flow, "/nodes/0/parameters/path=hotfix");
        commit("flow.json", "Fourth", "/nodes/0/parameters/path=other");

        assertThat(importHistory().failed()).contains("conflicts with edits", "/config/path");
        assertThat(exportedHead()).isEqualTo(merged);
        importHistory("--force").succeeded();
        assertThat(exportedHead()).isEqualTo(flow);
    }

    @Test
    void aMergedBranchIsOneVersionAndARewrittenHistoryIsRefused() {
        Folders.write(git.folder().resolve("flow.json"), "{}");
        assertThat(importHistory().failed()).contains("commit it");
        commit("flow.json", "First");
        git.run("checkout", "-qb", "side");
        commit("flow.json", "On the side", "/active=true");
        commit("flow.json", "On the side again", "/name=N");
        git.run("checkout", "-q", "main");
        git.run("merge", "--no-ff", "-m", "Merge side", "side");

        assertThat(importHistory().succeeded()).contains("is version 2: Merge side");
        git.run("commit", "--amend", "-qm", "Reworded");
        assertThat(importHistory().failed()).contains("which this branch does not have");
    }

    @Test
    void aRealHistoryComesInWhole() {
        List<FlowFile> versions = Flows.history("n8n", root);
        git = new Git(root.resolve("n8n"));

        assertThat(importHistory().succeeded()).contains("got 60 versions");
        assertThat(this.<List<String>>with(graphkeep -> LongStream.rangeClosed(1, 60)
                        .mapToObj(version -> Flows.exported(
                                        graphkeep.store().read(KEY, version).graph())
                                .toString())
                        .toList()))
                .isEqualTo(versions.stream()
                        .map(version -> version.document().toString())
                        .toList());
    }
}
