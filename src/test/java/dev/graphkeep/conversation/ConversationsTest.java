package dev.graphkeep.conversation;

import static dev.graphkeep.testing.Fixtures.json;
import static dev.graphkeep.testing.Stores.intent;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.service.Base;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Race;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConversationsTest {
    @TempDir
    Path root;

    private Graphkeep graphkeep;
    private GraphKey key;

    private Graphkeep open() {
        return new Graphkeep(
                Stores.settings("GRAPH_DATA_PATH", root.toString(), "GRAPH_TEMPLATES_PATH", "examples/templates.yaml"),
                Runnable::run);
    }

    @BeforeEach
    void create() {
        graphkeep = open();
        key = graphkeep
                .conversations()
                .create("default", Fields.of(json("{systemPrompt: Be brief}")), intent(Base.NEW));
    }

    private String edit(Function<Edits, String> edit) {
        return graphkeep.conversations().edit(key, intent(Base.HEAD), edit).result();
    }

    private static Fields request(String parent, String... texts) {
        return Fields.of(Json.object()
                .put("parent", parent)
                .set(
                        "messages",
                        Json.array(
                                List.of(texts),
                                text -> Json.object().put("role", "user").put("content", text))));
    }

    private String append(String parent, String... texts) {
        return edit(edits -> edits.append(request(parent, texts)));
    }

    private Tree tree() {
        return graphkeep.conversations().tree(key);
    }

    private List<String> said(List<String> ids) {
        return ids.stream().map(id -> tree().message(id).text()).toList();
    }

    @Test
    void anAppendReusesWhatIsAlreadySaidAndIsOneCommit() {
        String first = append(key.id(), "a", "b");
        assertThat(first).matches("root_\\d+_\\w+_node_2");
        assertThat(append(key.id(), " a\n", " ", "b")).isEqualTo(first);
        String branch = append(key.id(), "a", "c");
        assertThat(said(tree().path(branch))).containsExactly("a", "c");
        assertThat(graphkeep.graphs().head(key).version()).isEqualTo(3);
    }

    @Test
    void aSplitKeepsTheIdOnTheRightAndNeverCutsAPair() {
        String below = append(key.id(), "x🙂y", "z");
        String id = tree().parent(below).orElseThrow();
        assertThatThrownBy(() -> edit(edits -> edits.split(id, 2))).hasMessageContaining("surrogate pair");
        String left = edit(edits -> edits.split(id, 3));
        assertThat(tree().path(below)).containsExactly(left, id, below);
        assertThat(said(tree().path(below))).containsExactly("x🙂", "y", "z");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Other|Other",
                "Red is cold|Red is ;cold",
                "Red is warm 🙂, yes|Red is warm 🙂;, yes",
                "Red|Red",
                "Red is warm 🙃|Red is warm ;🙃"
            })
    void editingANodeWithChildrenBranchesWhereTheTextDiffersAndMovesItsBookmark(String text, String path) {
        String leaf = append(key.id(), "Red is warm 🙂", "Why?");
        String id = tree().parent(leaf).orElseThrow();
        edit(edits -> edits.bookmark("here", id));
        String end = edit(edits -> edits.edit(id, text));
        assertThat(String.join(";", said(tree().path(end)))).isEqualTo(path);
        assertThat(String.join("", said(tree().path(leaf)))).isEqualTo("Red is warm 🙂Why?");
        assertThat(tree().bookmarks().get(0).get("nodeId").asText()).isEqualTo(end);
        assertThat(edit(edits -> edits.edit(leaf, "How?"))).isEqualTo(leaf);
    }

    @Test
    void deletingKeepsOrderAndIdsAreNeverReusedEvenAfterARollback() {
        String a = append(key.id(), "a");
        IntStream.range(0, 11).forEach(n -> append(a, "child " + n));
        String last = append(key.id(), "b");
        edit(edits -> edits.bookmark("gone", a));
        edit(edits -> edits.delete(a, true));
        assertThat(said(tree().children(key.id())))
                .hasSize(12)
                .startsWith("b", "child 0")
                .endsWith("child 9", "child 10");
        assertThat(tree().bookmarks()).isEmpty();
        graphkeep.saves().restore(key, 1, intent(Base.HEAD));
        assertThat(append(key.id(), "c")).isNotIn(a, last).endsWith("_node_14");
        assertThatThrownBy(() -> graphkeep
                        .saves()
                        .patch(key, Fixtures.changes("[{op: removeNode, id: " + key.id() + "}]"), intent(Base.HEAD)))
                .hasMessageContaining("/api/conversations");
    }

    @Test
    void concurrentAppendsFromTwoServersAllSucceedAndTheStructureFollows() {
        List<Graphkeep> servers = List.of(graphkeep, open());
        assertThat(graphkeep.conversations().structure(key)).hasSize(1);
        Race.of(
                16,
                writer -> servers.get(writer % 2)
                        .conversations()
                        .edit(key, intent(Base.HEAD), edits -> edits.append(request(key.id(), "m" + writer))));
        assertThat(graphkeep.conversations().structure(key).get(0).childIds()).hasSize(16);
    }

    @Test
    void aChainOfAHundredThousandNeedsNoRecursion() {
        Tree tree = new Tree("r", Graph.empty("r"));
        tree.card(Json.object());
        String last = new Edits(tree)
                .append(request(
                        "r",
                        IntStream.range(0, 100_000).mapToObj(String::valueOf).toArray(String[]::new)));
        assertThat(tree.path(last)).hasSize(100_000);
        Tree next = new Tree("r", tree.delta().after());
        new Edits(next).append(request(last, "one more"));
        assertThat(next.delta().changes()).hasSize(3);
        new Edits(next).delete("r_node_1", false);
        assertThat(next.subtree("r")).containsExactly("r");
    }
}
