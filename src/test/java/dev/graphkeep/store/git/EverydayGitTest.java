package dev.graphkeep.store.git;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Position;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.Server;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Saves, restarts and everyday Git commands in a seeded order. Git is the oracle: the store must serve the nodes that
 * Git left in the files, keep what Git committed, and never change a version. {@code -DgitSeeds=N} tries more orders.
 */
class EverydayGitTest extends ServedRepository {
    private static final int STEPS = 25;

    /** What a person does in the served repository. */
    private enum Habit {
        EDIT,
        REMOVE,
        COMMIT,
        AMEND,
        STASH,
        STASH_POP,
        RESET_HARD,
        RESET_SOFT,
        CHECKOUT_FILES,
        CHECKOUT_BRANCH,
        PULL,
        PULL_REBASE,
        GC
    }

    private final Map<Long, Graph> versions = new HashMap<>();
    private final List<String> story = new ArrayList<>();
    private Random random;
    private Git clone;
    private int changes;

    static LongStream seeds() {
        return LongStream.rangeClosed(1, Long.getLong("gitSeeds", 4));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void nothingIsLostAndNoVersionChanges(long seed) {
        random = new Random(seed);
        git.run("config", "receive.denyCurrentBranch", "ignore");
        clone = cloneTo("b");
        for (int step = 0; step < STEPS; step++) {
            try {
                step();
                checkHistory();
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError("Seed " + seed + " after " + story + ": " + e, e);
            }
        }
    }

    private <T> T oneOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private void step() {
        int kind = random.nextInt(10);
        if (kind < 3) {
            story.add("save");
            Graph graph = Stores.withNode(head(store).graph(), "saved" + ++changes);
            versions.put((kind == 0 ? Stores.saveDraft(store, graph) : save(store, graph)).version(), graph);
            return;
        }
        Server server = oneOf(List.of(Server.values()));
        story.add(server.name());
        Map<String, JsonNode> expected = new HashMap<>();
        List<String> committed = new ArrayList<>();
        meanwhile(server, () -> {
            Git source = kind == 3 ? push() : work();
            expected.putAll(nodeFiles(source));
            committed.add(source.run("rev-parse", "HEAD"));
        });
        // A large folder is looked at less often, and so is any on a busy machine.
        Stores.maintainUntil(store, () -> git.run("status", "--porcelain").isEmpty());
        assertThat(head(store).graph().nodes().values().stream()
                        .collect(Collectors.toMap(Node::id, node -> node.json().toString())))
                .isEqualTo(expected.entrySet().stream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey, file -> file.getValue().toString())));
        git.run("merge-base", "--is-ancestor", committed.get(0), "HEAD");
    }

    private static Map<String, JsonNode> nodeFiles(Git where) {
        Path nodes = where.folder().resolve("nodes");
        return Folders.contents(nodes).keySet().stream()
                .map(name -> Fixtures.read(nodes.resolve(name)))
                .collect(Collectors.toMap(node -> node.get("id").asText(), node -> node));
    }

    private void checkHistory() {
        git.assertClean();
        assertThat(file("quarantine")).doesNotExist();
        for (Entry entry : store.versions(KEY, Long.MAX_VALUE, 999)) {
            versions.computeIfAbsent(
                    entry.version(), version -> store.read(KEY, version).graph());
        }
        versions.forEach((version, graph) -> assertThat(store.read(KEY, version).graph())
                .as("version " + version)
                .isEqualTo(graph));
        assertThat(versions).containsKey(head(store).standing().activeVersion());
        List<Change> log = Stores.log(store, KEY, Position.START).stream()
                .flatMap(event -> event.changes().stream())
                .toList();
        assertThat(Delta.applying(Graph.empty("g"), log).after())
                .isEqualTo(head(store).graph());
    }

    private void edit(Git where) {
        String id = oneOf(List.of("a", "fixed", "edited" + changes));
        Folders.write(
                where.folder().resolve("nodes/" + id + ".json"),
                "{\"id\": \"" + id + "\", \"template\": \"t" + ++changes + "\"}\n");
    }

    /** Gives the clone a commit on top of the served branch, by a person or by its own Graphkeep. */
    private void commitInClone() {
        clone.run("fetch", "-q", "origin", "HEAD");
        clone.run("reset", "-q", "--hard", "FETCH_HEAD");
        if (random.nextBoolean()) {
            try (GraphStore other = Stores.git(root.resolve("b"))) {
                addNode(other, "remote" + ++changes);
            }
        } else {
            edit(clone);
            clone.commitAll("Theirs");
        }
    }

    private Git push() {
        story.add("PUSH");
        commitInClone();
        clone.run("push", "-q", "origin", "HEAD:" + git.run("symbolic-ref", "HEAD"));
        return clone;
    }

    private Git work() {
        // This comes first. With the reflog gone, a commit that is then undone in full looks just like a push.
        if (random.nextInt(4) == 0) {
            git.run("reflog", "expire", "--expire=now", "--all");
        }
        for (int left = 1 + random.nextInt(3); left > 0; left--) {
            Habit habit = oneOf(List.of(Habit.values()));
            story.add(habit.name());
            follow(habit);
        }
        return git;
    }

    /** Git refuses some of these in some states, and the person then backs out. */
    private void follow(Habit habit) {
        switch (habit) {
            case EDIT -> edit(git);
            case REMOVE ->
                git.attempt(
                        "rm", "-qf", oneOf(List.of("nodes/saved*", "nodes/edited*", "edges", "variables.json")), "-r");
            case COMMIT -> {
                edit(git);
                git.commitAll("Mine");
            }
            case AMEND -> {
                edit(git);
                git.run("commit", "-qa", "--amend", "--no-edit", "--allow-empty");
            }
            case STASH -> {
                edit(git);
                git.run("stash", "-qu");
            }
            case STASH_POP -> tryOr("stash pop -q", "reset -q --hard");
            case RESET_HARD -> git.attempt("reset", "-q", "--hard", "HEAD~" + random.nextInt(3));
            case RESET_SOFT -> git.attempt("reset", "-q", "--soft", "HEAD~1");
            case CHECKOUT_FILES ->
                git.attempt("checkout", "-q", "--no-overlay", "HEAD~" + (1 + random.nextInt(2)), "--", ".");
            case CHECKOUT_BRANCH ->
                git.attempt("checkout", "-qB", oneOf(List.of("graph-state", "side")), "HEAD~" + random.nextInt(2));
            case PULL, PULL_REBASE -> {
                commitInClone();
                if (random.nextBoolean()) {
                    follow(Habit.COMMIT);
                }
                String way = habit == Habit.PULL ? "merge" : "rebase";
                tryOr(
                        "pull -q --rebase=" + (habit == Habit.PULL_REBASE) + " ../../b/datasets/g graph-state",
                        way + " --abort");
            }
            case GC -> git.run("gc", "-q", "--prune=now");
        }
    }

    private void tryOr(String command, String backOut) {
        if (git.attempt(command.split(" ")).getKey() != 0) {
            git.attempt(backOut.split(" "));
        }
    }
}
