package dev.graphkeep.store.git;

import static dev.graphkeep.testing.Fixtures.json;
import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Position;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the store does to a repository, as {@code git} sees it, and how it takes over one that exists. */
class RepositoryTest {
    @TempDir
    Path root;

    private Git git() {
        return new Git(root.resolve("datasets/g"));
    }

    private static Graph patched(Graph graph, String id, String patch) {
        return Delta.applying(graph, Fixtures.changes("[{op: patchNode, id: '" + id + "', patch: [" + patch + "]}]"))
                .after();
    }

    @Test
    void aSaveIsOneCommitByItsAuthorThatTouchesOnlyWhatChanged() {
        GraphStore store = Stores.git(root);
        Head first = save(store, numbered(1));
        Folders.write(git().folder().resolve("notes.txt"), "mine");
        git().run("add", "notes.txt");
        Delta delta = Delta.between(first.graph(), patched(first.graph(), "fixed", "{op: add, path: /x, value: 1}"));
        Byline byline =
                Byline.now(new Author("Zoë <x>\ncommitter Evil", "z@example.com>"), "Why\n\nGraphkeep-Active: 9");
        store.append(KEY, first, Entry.found(first.entry(), 2, delta, byline), delta, Stores.patiently());
        assertThat(git().run("log", "--format=%an|%ae|%s")).isEqualTo("""
                Zoë x committer Evil|z@example.com|chore(graph): v2 (+0/-0 nodes, +0/-0 edges)
                Tester|tester@example.com|chore(graph): v1 (+3/-0 nodes, +2/-0 edges)""");
        assertThat(git().run("show", "--name-only", "--format=")).isEqualTo("graph.meta.json\nnodes/fixed.json");
        assertThat(git().run("status", "--porcelain", "--branch")).isEqualTo("## graph-state\nA  notes.txt");
        assertThat(git().run("show", "HEAD:nodes/n1.json"))
                .isEqualTo("{\n  \"id\": \"n1\",\n  \"template\": \"step\"\n}");
        Folders.delete(git().folder().resolve(".git/graphkeep"));
        assertThat(head(Stores.git(root)).entry()).satisfies(entry -> {
            assertThat(entry.standing().activeVersion()).isEqualTo(2);
            assertThat(entry.byline().time()).isEqualTo(byline.time());
            assertThat(entry.byline().message()).isEqualTo(byline.message());
        });
    }

    @Test
    void aCommitThatFailsChangesNothing() {
        GraphStore store = Stores.git(root);
        save(store, numbered(1));
        Folders.write(git().folder().resolve(".git/refs/heads/graph-state.lock"), "");
        assertThatThrownBy(
                        () -> Stores.saveOn(store, KEY, head(store), numbered(2), Deadline.in(Duration.ofMillis(100))))
                .isInstanceOf(StoreException.CommitFailed.class)
                .hasMessageContaining("graph-state.lock");
        Folders.delete(git().folder().resolve(".git/refs/heads/graph-state.lock"));
        git().assertClean();
        assertThat(head(Stores.git(root)).graph()).isEqualTo(numbered(1));
    }

    @Test
    void aHistoryWithRepeatedNumbersAndASwitchToYamlIsAdopted() {
        git().run("init", "-qb", "trunk");
        Folders.write(git().folder().resolve("README"), "before the graph");
        git().commitAll("Start");
        Folders.write(git().folder().resolve("nodes/a.json"), "{\"template\": \"t\"}");
        for (int version : new int[] {7, 7, 3}) {
            Folders.write(
                    git().folder().resolve("graph.meta.json"),
                    "{\"version\": " + version + ", \"format\": 2, \"note\": \"" + UUID.randomUUID() + "\"}");
            git().commitAll("Say " + version);
        }
        git().run("rm", "-q", "graph.meta.json", "nodes/a.json");
        Folders.write(
                git().folder().resolve("graph.meta.yaml"), "name: g\nversion: 20\nupdatedAt: 2025-01-01\nformat: 2\n");
        Folders.write(
                git().folder().resolve("nodes/a.yaml"),
                "id: a # first\ntemplate: 't'\nconfig:\n    # why\n    keep: >-\n        folded\n        text\n    change: 1\n");
        git().commitAll("Switch");
        GraphStore store = Stores.git(root);
        assertThat(store.versions(KEY, 99, 99)).extracting(Entry::version).containsExactly(20L, 9L, 8L, 7L);
        assertThat(store.read(KEY, 8).graph().nodes()).containsOnlyKeys("a");
        save(
                store,
                patched(head(store).graph(), "a", "{op: replace, path: /config/change, value: 2}")
                        .with(Node.read(json("{id: b, template: t}"), "")));
        assertThat(git().run("show", "--numstat", "--format=%D"))
                .isEqualTo("HEAD -> trunk\n\n2\t2\tgraph.meta.yaml\n1\t1\tnodes/a.yaml\n2\t0\tnodes/b.yaml");
        git().assertClean();
    }

    @Test
    void theRealTeamsRepositoryIsAdoptedWhole() {
        git().cloneTeamRepository();
        GraphStore store = Stores.git(root);
        List<Entry> versions = store.versions(KEY, Long.MAX_VALUE, 99);
        assertThat(versions)
                .extracting(entry ->
                        entry.byline().author().name() + " " + entry.byline().message())
                .hasSize(38)
                .isEqualTo(git().run("log", "--format=%an %s").lines().toList());
        for (int back = 0; back < 38; back++) {
            assertThat(store.read(KEY, versions.get(back).version()).graph().nodes())
                    .hasSize((int) git().run("ls-tree", "--name-only", "HEAD~" + back, "nodes/")
                            .lines()
                            .count());
        }
        Graph graph = head(store).graph();
        for (String id : graph.nodes().keySet()) {
            graph = patched(graph, id, "{op: replace, path: /position/x, value: 12345}");
        }
        save(store, graph);
        assertThat(git().run("show", "--shortstat", "--format="))
                .isEqualTo(" 31 files changed, 32 insertions(+), 32 deletions(-)");
        git().assertClean();
    }

    @Test
    void theFrozenSampleOpensWhole() {
        Folders.copy(Path.of("src/test/resources/formats/git-2"), git().folder());
        Folders.io(() ->
                Files.move(git().folder().resolve("dot-git"), git().folder().resolve(".git")));
        GraphStore store = Stores.git(root);
        assertThat(head(store).entry().position()).isEqualTo(new Position(2, 1));
        assertThat(head(store).graph()).isEqualTo(numbered(2));
        assertThat(store.read(KEY, 1).graph()).isEqualTo(numbered(1));
    }

    @Test
    void filesWithNoRepositoryGetOneAndAFilesystemDatasetIsRefused() {
        Folders.copy(Path.of("src/test/resources/formats/fs-older-writer"), git().folder());
        assertThatThrownBy(() -> head(Stores.git(root)))
                .isInstanceOf(StoreException.Refused.class)
                .hasMessageContaining("graphkeep copy");
        Folders.delete(git().folder().resolve(Journal.FILE));
        assertThat(head(Stores.git(root)).version()).isEqualTo(3);
        git().assertClean();
    }

    @Test
    void aConfiguredBranchIsCheckedOutOnceAndThenInsistedOn() {
        save(Stores.git(root), numbered(1));
        GraphStore store = new GitBackend(Optional.of("live/graph")).open(Stores.options(root));
        save(store, numbered(2));
        assertThat(git().run("log", "--format=%D")).isEqualTo("HEAD -> live/graph\ngraph-state");
        git().run("checkout", "-q", "graph-state");
        assertThatThrownBy(() -> save(store, numbered(3)))
                .isInstanceOf(StoreException.RepositoryBusy.class)
                .hasMessageContaining("GRAPH_BRANCH");
        assertThat(head(store).graph()).isEqualTo(numbered(2));
        git().run("checkout", "-q", "live/graph");
        assertThat(save(store, numbered(3)).version()).isEqualTo(3);
    }

    @Test
    void aLinkedWorkingTreeAndALargeSaveWork() {
        save(Stores.git(root), numbered(1));
        git().run("worktree", "add", "-q", "../h");
        GraphStore store = Stores.git(root);
        save(
                store,
                GraphKey.of("h"),
                GraphDocument.readStored(
                        Fixtures.document(
                                0,
                                IntStream.range(0, 300)
                                        .mapToObj(String::valueOf)
                                        .toArray(String[]::new)),
                        "h"));
        new Git(root.resolve("datasets/h")).assertClean();
        assertThat(git().run("count-objects", "-v")).contains("packs: 1");
        assertThat(head(store).version()).isEqualTo(1);
    }

    @Test
    void tenThousandCommitsAreIndexedOnceAndPackedInTheBackground() throws IOException {
        git().run("init", "-qb", "main");
        Process importer = new ProcessBuilder("git", "-c", "fastimport.unpackLimit=0", "fast-import", "--quiet")
                .directory(git().folder().toFile())
                .start();
        try (Writer out = importer.outputWriter(UTF_8)) {
            for (int n = 1; n <= 10_000; n++) {
                out.write(
                        "commit refs/heads/main\ncommitter P <p@example.com> %d +0000\ndata 0\nM 644 inline graph.meta.json\ndata <<E\n{\"version\":%d}\nE\nM 644 inline nodes/a.json\ndata <<E\n{\"template\":\"t%d\"}\nE\n"
                                .formatted(n, n, n));
            }
        }
        assertThat(importer.onExit().join().exitValue()).isZero();
        git().run("reset", "-q", "--hard");
        assertThat(head(Stores.git(root)).version()).isEqualTo(10_000);
        // With the log cut off below the tip, a version can only be found through the index.
        Folders.write(git().folder().resolve(".git/shallow"), git().run("rev-parse", "HEAD") + "\n");
        GraphStore store = Stores.git(root);
        assertThat(store.read(KEY, 17).graph().nodes().get("a").template()).isEqualTo("t17");
        Folders.delete(git().folder().resolve(".git/shallow"));
        while (Disk.names(git().folder().resolve(".git/objects/pack")).size() == 2) {
            assertThat(head(store).version()).isLessThan(10_040);
            save(
                    store,
                    GraphDocument.readStored(
                            Fixtures.document(
                                    0,
                                    Stream.generate(() -> UUID.randomUUID().toString())
                                            .limit(190)
                                            .toArray(String[]::new)),
                            "g"));
            store.flush();
        }
        assertThat(git().run("count-objects")).startsWith("0 objects");
        assertThat(store.read(KEY, 10_001).graph().nodes()).hasSize(190);
        git().assertClean();
    }

    @Test
    void noCommitIsBuiltOnATreeThatHasGone() {
        GraphStore store = Stores.git(root);
        Head first = save(store, numbered(1));
        String edges = git().run("rev-parse", "HEAD:edges");
        Folders.delete(git().folder().resolve(".git/objects/" + edges.substring(0, 2) + "/" + edges.substring(2)));
        save(store, patched(first.graph(), "fixed", "{op: add, path: /x, value: 1}"));
        assertThat(store.condition().recoveries())
                .singleElement()
                .satisfies(report -> assertThat(report.describe()).contains(edges));
        git().assertClean();
    }
}
