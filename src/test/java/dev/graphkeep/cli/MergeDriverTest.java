package dev.graphkeep.cli;

import static dev.graphkeep.testing.Fixtures.graph;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The driver under the real {@code git merge}, with the lines from the docs. */
class MergeDriverTest {
    @TempDir
    Path root;

    private static Graph configured(String config) {
        return graph("{edges: [], nodes: [{id: a, template: t, config: " + config + "}]}");
    }

    private Git diverge(String ours, String theirs) {
        GraphStore store = Stores.git(root);
        Git git = new Git(root.resolve("datasets/g"));
        save(store, configured("{x: 0, y: 0}"));
        Folders.write(
                git.folder().resolve(".git/info/attributes"),
                Folders.text(Path.of("docs/merging.md"))
                        .lines()
                        .filter(line -> line.endsWith(" merge=graphkeep"))
                        .collect(Collectors.joining("\n")));
        git.run(
                "config",
                "merge.graphkeep.driver",
                "'%s/bin/java' -cp '%s' %s merge-driver %%O %%A %%B %%P"
                        .formatted(
                                System.getProperty("java.home"),
                                System.getProperty("java.class.path"),
                                Main.class.getName()));
        git.run("checkout", "-qb", "side");
        save(store, configured(theirs));
        git.run("checkout", "-q", "graph-state");
        save(store, configured(ours));
        return git;
    }

    @Test
    void neighbouringFieldsAndTheVersionCounterMergeCleanly() {
        diverge("{x: 1, y: 0}", "{x: 0, y: 2}").run("merge", "side");
        assertThat(head(Stores.git(root)).graph()).isEqualTo(configured("{x: 1, y: 2}"));
    }

    @Test
    void onlyATrueConflictIsMarked() {
        Git git = diverge("{x: 1, y: 0}", "{x: 3, y: 2}");
        assertThat(git.attempt("merge", "side").getValue()).contains("node \"a\" at \"/config/x\"");
        assertThat(git.run("diff", "--name-only", "--diff-filter=U")).isEqualTo("nodes/a.json");
        assertThat(git.folder().resolve("nodes/a.json"))
                .content()
                .contains("<<<<<<< ours\n    \"x\": 1,\n=======\n    \"x\": 3,\n>>>>>>> theirs\n    \"y\": 2");
    }
}
