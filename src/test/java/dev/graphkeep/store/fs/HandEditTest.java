package dev.graphkeep.store.fs;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Head;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HandEditTest {
    @TempDir
    Path root;

    private GraphStore store;

    private Path file(String path) {
        return root.resolve("datasets/g").resolve(path);
    }

    @BeforeEach
    void saveOneVersion() {
        store = Stores.fs(root);
        save(store, numbered(1));
    }

    private Graph awaitVersion(long version) {
        Stores.maintainUntil(store, () -> head(store).version() >= version);
        assertThat(head(store).version()).isEqualTo(version);
        assertThat(head(store).entry().byline().author()).isEqualTo(Author.EXTERNAL_EDIT);
        return head(store).graph();
    }

    private static String title(Graph graph) {
        return graph.nodes().get("fixed").json().at("/config/title").asText();
    }

    @Test
    void anEditBecomesAVersionAndItsFileIsLeftAsWritten() {
        String edited = "# mine\r\nid: fixed\r\ntemplate: step\r\nconfig: {title: no}\r\n";
        Folders.write(file("nodes/fixed.yaml"), edited);
        assertThat(title(awaitVersion(2))).isEqualTo("no");
        assertThat(file("nodes/fixed.yaml")).hasContent(edited);
        assertThat(file("graph.meta.yaml")).content().contains("version: 2");
    }

    @Test
    void anEditMadeWhileStoppedIsTakenInAtTheStart() {
        store.close();
        Folders.edit(file("nodes/fixed.yaml"), "Never", "Often");
        Folders.edit(file("graph.meta.yaml"), "name: g", "name: 2026-01-05");
        Folders.delete(file("edges/a-__n1-.yaml"));
        Head head = head(Stores.fs(root));
        assertThat(head.version()).isEqualTo(2);
        assertThat(title(head.graph())).isEqualTo("Often changes");
        assertThat(head.graph().properties().name()).isEqualTo("2026-01-05");
        assertThat(head.graph().edges()).hasSize(1);
    }

    @Test
    void anEditorThatSavesByRenameAndLeavesSwapFilesMakesOneVersion() throws IOException {
        String edited = Folders.text(file("nodes/fixed.yaml")).replace("Never", "Often");
        Stream.of(".fixed.yaml.swp", "4913", "#fixed.yaml#", ".#fixed.yaml", "._fixed.yaml", ".DS_Store")
                .forEach(name -> Folders.write(file("nodes/" + name), "\0junk"));
        Files.move(file("nodes/fixed.yaml"), file("nodes/fixed.yaml~"));
        store.maintain();
        Folders.write(file("nodes/fixed.yaml"), edited);
        assertThat(title(awaitVersion(2))).isEqualTo("Often changes");
        assertThat(store.condition().damage()).isEmpty();
    }

    @Test
    void newFilesMayLackAnIdHaveANumericOneOrEndInYml() {
        Folders.write(file("nodes/my%20node.yml"), "template: step\n".getBytes(UTF_16));
        Folders.write(file("nodes/007.yaml"), "id: 007\ntemplate: step\n");
        Folders.write(file("edges/new.yaml"), "source: 007\ntarget: my node\n");
        assertThat(awaitVersion(2).edges()).containsKey("007-__my node-");
        save(store, numbered(3));
        assertThat(Folders.contents(file("nodes"))).containsOnlyKeys("a.yaml", "fixed.yaml", "n3.yaml");
        assertThat(file("edges/new.yaml")).doesNotExist();
    }

    @Test
    void reformattingMakesNoVersion() {
        Folders.write(
                file("nodes/a.yaml"),
                "{template: step, config: {text: \"some\\nlines\", list: [x], n: 1.0}, id: a} # tidy");
        assertThat(save(store, numbered(2)).version()).isEqualTo(2);
    }

    @Test
    void aSaveNeverOverwritesAnEditThatItHasNotSeen() {
        Folders.edit(file("nodes/a.yaml"), "some", "mine");
        assertThatThrownBy(() -> save(store, numbered(2))).isInstanceOf(StoreException.Stale.class);
        assertThat(head(store).graph().nodes().get("a").json().toString()).contains("mine");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "nodes/fixed.yaml|''|is empty",
                "nodes/fixed.yaml|<<<<<<< HEAD|conflict markers",
                "nodes/fixed.yaml|{id: fixed}|template",
                "nodes/copy.yaml|{id: fixed, template: other}|same thing as nodes/fixed.yaml",
                "edges/x.yaml|{source: a, target: gone}|\"gone\"",
                "nodes/fixed.yaml|{id: fixed, template: step, parentId: a}|subgraph",
                "graph.meta.yaml|[]|Expected an object",
                "nodes/fixed.yaml||edge \"a-__fixed-\" needs it",
                "edges||is missing"
            })
    void damageIsNamedWhileTheLastGoodVersionIsServedAndMendedByTheNextSave(
            String path, @Nullable String content, String named) {
        if (content == null) {
            Folders.delete(file(path));
        } else {
            Folders.write(file(path), content);
        }
        Stores.maintainUntil(store, () -> !store.condition().damage().isEmpty());
        assertThat(store.condition().damage().get(KEY).get(0)).contains(path, named);
        assertThat(head(store).graph()).isEqualTo(numbered(1));
        assertThat(save(store, numbered(2)).version()).isEqualTo(2);
        assertThat(store.condition().damage()).isEmpty();
        assertThat(Folders.contents(file("quarantine")).values())
                .containsExactlyElementsOf(Stream.ofNullable(content).toList());
        assertThat(store.verify(KEY)).isEmpty();
    }

    @Test
    void aValidEditIsTakenBesideDamageAndMendingByHandClearsIt() {
        String good = Folders.text(file("nodes/a.yaml"));
        Folders.write(file("nodes/a.yaml"), "config: [");
        Folders.edit(file("nodes/fixed.yaml"), "Never", "Often");
        assertThat(awaitVersion(2).nodes()).containsKey("a");
        Folders.write(file("nodes/a.yaml"), good);
        Stores.maintainUntil(store, () -> store.condition().damage().isEmpty());
        assertThat(head(store).version()).isEqualTo(2);
    }

    @Test
    void twoServersMakeOneVersionOfOneEdit() {
        GraphStore other = Stores.fs(root);
        head(other);
        Folders.edit(file("nodes/fixed.yaml"), "Never", "Often");
        other.maintain();
        awaitVersion(2);
        assertThat(save(other, numbered(3)).version()).isEqualTo(3);
    }

    @Test
    void anEditAfterAKillIsNotTakenForWhatThatLeft() {
        String first = Folders.text(file("nodes/a.yaml"));
        save(store, numbered(2));
        Folders.write(file("nodes/a.yaml"), first);
        assertThat(head(Stores.fs(root)).graph())
                .isEqualTo(numbered(2).with(numbered(1).nodes().get("a")));
    }

    @ParameterizedTest
    @CsvSource({"mine,2", "'',1"})
    void afterAPowerCutOnlyWhatNoSaveWroteIsAnEdit(String replacement, long version) {
        Folders.delete(file(".graphkeep/published"));
        Folders.edit(file("nodes/a.yaml"), "lines\n", replacement);
        assertThat(head(Stores.fs(root)).version()).isEqualTo(version);
    }
}
