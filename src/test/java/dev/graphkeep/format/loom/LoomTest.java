package dev.graphkeep.format.loom;

import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.conversation.Conversations;
import dev.graphkeep.conversation.Tree;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.service.Base;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.setup.Settings;
import dev.graphkeep.setup.Source;
import dev.graphkeep.testing.Cli;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Shared;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoomTest {
    @TempDir
    Path root;

    private Source settings(String store) {
        return Stores.source("GRAPH_DATA_PATH", root.resolve(store).toString());
    }

    private String importInto(String store, Path folder) {
        return Cli.run(settings(store), "import", "--format", "loom", folder).succeeded();
    }

    private Conversations conversations(String store) {
        return new Graphkeep(Settings.read(settings(store)), Runnable::run).conversations();
    }

    /** Every conversation, with every node and bookmark. */
    private List<JsonNode> dump(String store) {
        Conversations conversations = conversations(store);
        return conversations.list("default", "", card -> true, 99).items().stream()
                .map(listed -> conversations.tree(listed.key()))
                .flatMap(tree -> Stream.concat(
                        tree.subtree(tree.root()).stream().map(tree::describe), tree.bookmarks().stream()))
                .toList();
    }

    private void assertRoundTrips() {
        for (String format : List.of("loom", "loom-spec")) {
            Cli.run(settings("a"), "export", "--format", format, root.resolve(format))
                    .succeeded();
            Map<String, String> before = Folders.contents(root.resolve("a"));
            importInto("a", root.resolve(format));
            assertThat(Folders.contents(root.resolve("a"))).isEqualTo(before);
            assertThat(importInto(format + "-store", root.resolve(format))).doesNotContain("Repaired", "Skipped");
            assertThat(dump(format + "-store")).isEqualTo(dump("a"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"branching", "tool-calls", "legacy-strings", "legacy-split"})
    void theRealEnginesFoldersImportAsExpected(String sample) {
        JsonNode expected = Fixtures.read(Shared.file("loom/" + sample + "/expected.json"));
        assertThat(importInto("a", Shared.file("loom/" + sample + "/data")).contains("Repaired"))
                .isEqualTo(expected.has("linkMismatches"));
        Conversations conversations = conversations("a");
        Function<String, Tree> treeOf = id -> conversations.tree(GraphKey.of(id.split("/", -1)[0]));
        for (JsonNode each : expected.get("roots")) {
            JsonNode found = Conversations.describe(
                    conversations.root(GraphKey.of(each.get("id").asText())));
            assertThat(found.get("nodeCount")).isEqualTo(each.get("nodeCount"));
            assertThat(found.path("systemPrompt").textValue())
                    .isEqualTo(each.get("systemPrompt").textValue());
        }
        expected.get("childIds")
                .forEachEntry((id, children) ->
                        assertThat(Json.texts(treeOf.apply(id).children(id))).isEqualTo(children));
        for (JsonNode path : expected.get("paths")) {
            Tree tree = treeOf.apply(path.get("root").asText());
            assertThat(tree.path(path.get("leaf").asText()))
                    .containsSubsequence(Fields.elements(path.get("nodeIds"), "", Fields::text));
            assertThat(Json.array(
                            path.get("nodeIds"), id -> tree.message(id.asText()).json()))
                    .isEqualTo(path.get("messages"));
        }
        assertThat(treeOf.apply("root-1").bookmarks())
                .hasSize(expected.path("bookmarks").size());
        assertRoundTrips();
    }

    private void file(String name, String parent, String children, String message) {
        Folders.write(
                root.resolve("in/root-1/nodes/" + name + ".json"),
                Json.compact(json("{id: %s, parent_id: %s, child_ids: [%s], message: %s, metadata: {timestamp: t%d}}"
                        .formatted(name, parent, children, message, message.hashCode()))));
    }

    @Test
    void anUntidyFolderIsRepairedAndLaterRunsBringOnlyWhatIsNew() {
        Folders.write(
                root.resolve("in/roots.json"),
                "[{\"id\":\"root-1\",\"createdAt\":\"2025-04-01T00:00:00.000Z\",\"config\":{\"providerType\":\"x\"},\"child_ids\":[\"n1\",\"ghost\"]}]");
        Folders.write(
                root.resolve("in/config.toml"),
                "apiKey = 'sk-secret'\n[[bookmarks]]\ntitle = 'Old \"one\"'\nnodeId = 'n3'\n");
        file("n1", "root-1", "n2, bad", "{role: user, content: Hi}");
        file(
                "n2",
                "n1",
                "n3",
                "{role: assistant, content: null, tool_calls: [{id: c, function: {name: add, arguments: '{\"a\":2}'}}]}");
        file("n3", "n1", "", "{role: tool, tool_call_id: c, content: '2'}");
        file("n4", "bad", "", "{role: user, content: Orphan}");
        Stream.of("bad.json", "n1.json.backup-migration-node-1", "n1.json.tmp")
                .forEach(name -> Folders.write(root.resolve("in/root-1/nodes/" + name), "{"));
        Map<String, String> source = Folders.contents(root.resolve("in"));
        assertThat(importInto("a", root.resolve("in")))
                .contains("Skipped root-1/nodes/bad.json", "\"ghost\"", "Repaired \"n3\"", "Repaired \"n4\"", "4 of 4")
                .doesNotContain("backup", "tmp");
        assertThat(Folders.contents(root.resolve("in"))).isEqualTo(source);
        assertThat(Folders.contents(root.resolve("a")).toString()).doesNotContain("sk-secret");
        GraphKey key = GraphKey.of("root-1");
        assertThat(conversations("a").tree(key).path("n3")).containsExactly("n1", "n2", "n3");
        assertThat(conversations("a")
                        .tree(key)
                        .message("n2")
                        .json()
                        .at("/content/0/parameters/a")
                        .asInt())
                .isEqualTo(2);
        conversations("a")
                .edit(
                        key,
                        Stores.intent(Base.HEAD),
                        edits -> edits.delete("n4", false)
                                + edits.append(
                                        Fields.of(json("{parent: n3, messages: [{role: user, content: Mine}]}"))));
        file("n5", "n1", "", "{role: user, content: New}");
        assertThat(importInto("a", root.resolve("in"))).contains("1 of 5");
        file("n5", "n1", "", "{role: user, content: Under a reused id}");
        importInto("a", root.resolve("in"));
        assertThat(dump("a").toString())
                .contains("Mine", "New", "Under a reused id", "Old \\\"one\\\"")
                .doesNotContain("Orphan");
        assertRoundTrips();
        assertThat(Folders.contents(root.resolve("loom/root-1/nodes")).keySet())
                .allMatch(name -> name.matches("node-\\d+\\.json"));
    }
}
