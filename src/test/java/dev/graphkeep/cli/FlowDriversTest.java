package dev.graphkeep.cli;

import static dev.graphkeep.testing.Fixtures.json;
import static dev.graphkeep.testing.Flows.edited;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.setup.Source;
import dev.graphkeep.testing.Cli;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Flows;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The diff and merge drivers under the real {@code git}, as {@code git-setup} leaves them. */
class FlowDriversTest {
    private static final String FLOW = "my flows/nodes/triage.json";

    @TempDir
    Path root;

    private Git git;

    private static Cli run(Object... args) {
        return Cli.run(Source.of(Map.of()), args);
    }

    private void commit(String path, JsonNode content) {
        Folders.write(root.resolve(path), new String(Syntax.JSON.write(content), UTF_8));
        git.commitAll("Edit");
    }

    private void diverge(String path, JsonNode base, JsonNode ours, JsonNode theirs) {
        git = new Git(root);
        git.run("init", "-qb", "main");
        run("git-setup", "-C", root, "my flows/**", "package.json").succeeded();
        commit(path, base);
        git.run("checkout", "-qb", "side");
        commit(path, theirs);
        git.run("checkout", "-q", "main");
        commit(path, ours);
    }

    @Test
    void branchesThatGitCannotMergeAreMergedAndShownByName() {
        String ours = "/nodes/0/parameters/path=ours";
        String theirs = "/nodes/0/parameters/httpMethod=GET";
        diverge(FLOW, edited("n8n.json"), edited("n8n.json", ours), edited("n8n.json", theirs));
        git.run("merge", "side");
        git.run("mv", FLOW, "my flows/renamed.json");

        assertThat(Fixtures.read(root.resolve("my flows/renamed.json"))).isEqualTo(edited("n8n.json", ours, theirs));
        assertThat(git.run("diff", "--cached", "HEAD^"))
                .contains(FLOW + " -> my flows/renamed.json: 1 node changed", "httpMethod: \"POST\" -> \"GET\"");
    }

    @Test
    void aTrueConflictIsNamedAndStopsTheMerge() {
        diverge(
                FLOW,
                edited("n8n.json"),
                edited("n8n.json", "/nodes/0/parameters/path=a"),
                edited("n8n.json", "/nodes/0/parameters/path=b", "/active=true"));

        assertThat(git.attempt("merge", "side").getValue())
                .contains("conflict in node \"Webhook\", field \"path\"", "CONFLICT");
        assertThat(root.resolve(FLOW)).content().contains("\"active\": true").containsOnlyOnce("<<<<<<<");
        assertThat(git.run("diff", "--cached")).contains("not merged yet");
    }

    @Test
    void aFileThatHoldsNoGraphIsTreatedAsGitWould() {
        diverge("package.json", json("{a: 1, b: 1, c: 1}"), json("{a: 2, b: 1, c: 1}"), json("{a: 1, b: 1, c: 2}"));
        git.run("merge", "side");

        assertThat(Fixtures.read(root.resolve("package.json"))).isEqualTo(json("{a: 2, b: 1, c: 2}"));
        assertThat(git.run("diff", "HEAD^")).contains("compared by lines", "+  \"c\": 2");
    }

    @Test
    void setupKeepsWhatIsThereAndCanBeRepeated() {
        assertThat(run("git-setup", "-C", root, "*.json").failed()).contains("not in a Git repository");
        new Git(root).run("init", "-q");
        Folders.write(root.resolve(".gitattributes"), "* text=auto");
        run("git-setup", "-C", root, "*.json").succeeded();
        run("git-setup", "-C", root, "*.json", "./a.yml").succeeded();

        assertThat(root.resolve(".gitattributes"))
                .hasContent(
                        "* text=auto\n*.json diff=graphkeep merge=graphkeep\n/a.yml diff=graphkeep merge=graphkeep\n");
        assertThat(run("git-setup", "-C", root, "flows/").failed()).contains("match no file");
    }

    @Test
    void diffExitsAsDiffDoes() {
        Path n8n = Flows.example("n8n.json");

        assertThat(run("diff", n8n, n8n).succeeded()).contains("No changes");
        assertThat(run("diff", "/dev/null", Flows.example("dify.yml"), "--output", "json"))
                .returns(1, Cli::exitCode)
                .extracting(cli -> json(cli.out()).at("/changes/0/name").asText())
                .isEqualTo("Each text");
        assertThat(List.of(
                        run("diff", n8n, root.resolve("none")),
                        run("diff", n8n, Flows.example("dify.yml")),
                        run("diff", n8n),
                        run("diff", n8n, "pom.xml")))
                .allSatisfy(cli -> assertThat(cli)
                        .returns(2, Cli::exitCode)
                        .extracting(Cli::err)
                        .asString()
                        .hasLineCount(1));
    }
}
