package dev.graphkeep.store.git;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.history.Head;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A repository with two saved versions that a store has open, and {@code git} in the hands of a person beside it. */
abstract class ServedRepository {
    @TempDir
    Path root;

    GraphStore store;
    Git git;

    /** What becomes of the server while the person works. */
    enum Server {
        RUNNING,
        STOPPED,
        /** It is gone before it has synced the tree. */
        KILLED
    }

    GraphStore open() {
        return Stores.git(root);
    }

    @BeforeEach
    void saveTwoVersions() {
        store = open();
        git = new Git(root.resolve("datasets/g"));
        save(store, numbered(1));
        save(store, numbered(2));
    }

    /** Lets a person work, and then gives the server time to notice. */
    void meanwhile(Server server, Runnable work) {
        if (server == Server.STOPPED) {
            store.close();
        }
        work.run();
        store = server == Server.RUNNING ? store : open();
        notice(store);
    }

    /** Runs enough rounds of maintenance for any edit to be taken. */
    static void notice(GraphStore store) {
        head(store);
        for (int round = 0; round < 4; round++) {
            store.maintain();
            LockSupport.parkNanos(25_000_000);
        }
        store.flush();
    }

    Path file(String path) {
        return git.folder().resolve(path);
    }

    /** Clones the repository to where a store below {@code name} would serve it. */
    Git cloneTo(String name) {
        Git clone = new Git(root.resolve(name).resolve("datasets/g"));
        clone.run("clone", "-q", git.folder().toString(), ".");
        return clone;
    }

    static void retitle(Git where, String word) {
        Folders.edit(where.folder().resolve("nodes/fixed.json"), "Never", word);
    }

    static String title(GraphStore store) {
        return head(store)
                .graph()
                .nodes()
                .get("fixed")
                .json()
                .at("/config/title")
                .asText();
    }

    /** Saves the head with one more node. */
    static Head addNode(GraphStore store, String id) {
        return save(store, Stores.withNode(head(store).graph(), id));
    }

    /** A save that waits for its locks only briefly. */
    Head saveImpatiently(Graph graph) {
        return Stores.saveOn(store, KEY, head(store), graph, Deadline.in(Duration.ofMillis(100)));
    }
}
