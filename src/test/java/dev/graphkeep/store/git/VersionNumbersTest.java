package dev.graphkeep.store.git;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.testing.Cli;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.Server;
import dev.graphkeep.testing.Stores;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A number keeps its content, whatever happens to the commits and to the version index. */
class VersionNumbersTest extends ServedRepository {
    private Map<Long, Graph> contents(GraphStore from) {
        return from.versions(KEY, 99, 99).stream()
                .collect(Collectors.toMap(
                        Entry::version, entry -> from.read(KEY, entry.version()).graph()));
    }

    private void lose(String object) {
        String id = git.run("rev-parse", object);
        Folders.delete(file(".git/objects/" + id.substring(0, 2) + "/" + id.substring(2)));
    }

    @Test
    void aRebuiltIndexNumbersAsTheOldOneDid() {
        meanwhile(Server.RUNNING, () -> git.run("reset", "-q", "--hard", "HEAD~1"));
        retitle(git, "Often");
        meanwhile(Server.RUNNING, () -> git.commitAll("Mine"));
        addNode(store, "x");
        meanwhile(Server.RUNNING, () -> git.run("commit", "-q", "--amend", "-m", "Reworded"));
        Map<Long, Graph> before = contents(store);
        meanwhile(Server.STOPPED, () -> Folders.delete(file(".git/graphkeep")));
        assertThat(contents(store)).hasSize(6).isEqualTo(before);
    }

    @Test
    void workingTreesOfOneRepositoryKeepTheirOwnOldVersions() {
        Git linked = new Git(root.resolve("datasets/h"));
        git.run("worktree", "add", "-q", linked.folder().toString());
        GraphKey other = GraphKey.of("h");
        save(store, numbered(3));
        save(store, other, numbered(4));
        List<String> commits = Stream.of(git, linked)
                .map(each -> each.run("rev-parse", "HEAD"))
                .toList();
        Stream.of(git, linked).forEach(each -> each.run("reset", "-q", "--hard", "HEAD~1"));
        Stream.of(KEY, other).forEach(store::head);
        git.run("reflog", "expire", "--expire=now", "--all");
        git.run("gc", "-q", "--prune=now");
        assertThat(commits)
                .allMatch(commit -> git.attempt("cat-file", "-e", commit).getKey() == 0);
    }

    @Test
    void anOldCopyOfTheFolderIsANewVersionToARunningServer() {
        store.flush();
        Map<String, String> old = Folders.contents(git.folder());
        save(store, numbered(3));
        old.forEach((path, bytes) -> Folders.write(file(path), bytes.getBytes(ISO_8859_1)));
        assertThat(head(store).version()).isGreaterThan(3);
        assertThatThrownBy(() -> store.log(KEY, Position.of(3), 9)).isInstanceOf(HistoryException.Unreadable.class);
    }

    @Test
    void aPartialClonesOldVersionsReadOnceTheirFilesAreFetched() {
        git.run("config", "uploadpack.allowFilter", "true");
        Git clone = new Git(root.resolve("b/datasets/g"));
        clone.run("clone", "-q", "--filter=blob:none", git.folder().toUri().toString(), ".");
        GraphStore partial = Stores.git(root.resolve("b"));
        assertThat(head(partial).version()).isEqualTo(2);
        assertThatThrownBy(() -> partial.read(KEY, 1)).isInstanceOf(HistoryException.Unreadable.class);
        clone.run("log", "-p");
        assertThat(partial.read(KEY, 1).graph()).isEqualTo(numbered(1));
        assertThat(save(partial, numbered(3)).version()).isEqualTo(3);
        clone.assertClean();
        assertThat(Cli.run(
                                Stores.source(),
                                "copy",
                                "--from",
                                "git:" + root.resolve("b"),
                                "--to",
                                "fs:" + root.resolve("copy"))
                        .succeeded())
                .contains("left out: version 1", "copied 2 versions");
    }

    @ParameterizedTest
    @CsvSource({
        "RUNNING,HEAD",
        "RUNNING,HEAD^{tree}",
        "RUNNING,HEAD:nodes/a.json",
        "RUNNING,HEAD~1",
        "KILLED,HEAD",
        "KILLED,HEAD~1:nodes",
        "STOPPED,HEAD"
    })
    void anObjectThatWasPrunedIsWrittenAgainAndReported(Server server, String object) {
        String tip = git.run("rev-parse", "HEAD");
        meanwhile(server, () -> lose(object));
        assertThat(store.condition().recoveries())
                .singleElement()
                .satisfies(report -> assertThat(report.describe()).contains(".git/objects"));
        assertThat(git.run("rev-parse", "HEAD")).isEqualTo(tip);
        git.assertClean();
        assertThat(save(store, numbered(3)).version()).isEqualTo(3);
    }

    @ParameterizedTest
    @EnumSource(names = {"STOPPED", "KILLED"})
    void aLostCommitThatCannotBeMadeAgainIsReplaced(Server server) {
        retitle(git, "Often");
        git.run("-c", "core.logAllRefUpdates=false", "commit", "-qam", "Mine");
        Graph mine = head(store).graph();
        meanwhile(server, () -> lose("HEAD"));
        assertThat(head(store).graph()).isEqualTo(mine);
        assertThat(store.read(KEY, 3).graph()).isEqualTo(mine);
        git.assertClean();
        assertThat(save(store, numbered(3)).version()).isEqualTo(5);
    }

    @Test
    void aVersionThatWasResetAndPrunedWhileTheServerWasStoppedStillReads() {
        retitle(git, "Often");
        git.commitAll("Mine");
        Map<Long, Graph> before = contents(store);
        meanwhile(Server.STOPPED, () -> {
            git.run("reset", "-q", "--hard", "HEAD~2");
            git.run("reflog", "expire", "--expire=now", "--all");
            git.run("gc", "-q", "--prune=now");
        });
        assertThat(contents(store)).containsAllEntriesOf(before).containsEntry(4L, numbered(1));
        assertThat(store.verify(KEY)).isEmpty();
    }

    @Test
    void savesSurviveGitPruningBesideThem() {
        AtomicBoolean saving = new AtomicBoolean(true);
        CompletableFuture<Void> pruning = CompletableFuture.runAsync(
                () -> {
                    while (saving.get()) {
                        git.attempt("gc", "-q", "--prune=now");
                    }
                },
                Stores.ON_NEW_THREADS);
        try {
            for (int n = 3; n <= 60; n++) {
                Graph next = numbered(n);
                await().pollDelay(Duration.ZERO)
                        .pollInSameThread()
                        .ignoreExceptionsInstanceOf(StoreException.class)
                        .until(() -> save(store, next).graph().equals(next));
            }
        } finally {
            saving.set(false);
            pruning.join();
        }
        notice(store);
        assertThat(contents(open()).values())
                .containsAll(
                        IntStream.rangeClosed(1, 60).mapToObj(Stores::numbered).toList());
        git.assertClean();
    }
}
