package dev.graphkeep.store.git;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.testing.Cli;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.Server;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each way to set a repository up is either worked in correctly, or refused by name with no byte changed. */
class SetUpTest extends ServedRepository {
    private void assertRefused(Server server, String named) {
        Map<String, String> before = Folders.contents(root);
        GraphStore asked = server == Server.RUNNING ? store : open();
        assertThatThrownBy(() -> save(asked, numbered(3)))
                .isInstanceOf(StoreException.Refused.class)
                .hasMessageContaining(named);
        assertThatThrownBy(() -> head(asked)).hasMessageContaining(named);
        IntStream.range(0, 4).forEach(round -> asked.maintain());
        asked.flush();
        assertThat(asked.condition().damage().get(KEY))
                .singleElement()
                .asString()
                .contains(named);
        assertThat(Folders.contents(root)).isEqualTo(before);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            update-index --split-index                              | split index            | update-index --no-split-index
            sparse-checkout set --sparse-index docs                 | sparse index           | sparse-checkout disable
            sparse-checkout set --no-cone /* !/nodes/fixed.json     | sparse checkout        | sparse-checkout disable
            update-index --skip-worktree nodes/a.json               | skip-worktree          | update-index --no-skip-worktree nodes/a.json
            update-index --assume-unchanged nodes/a.json            | assume-unchanged       | update-index --no-assume-unchanged nodes/a.json
            config core.bare true                                   | core.bare              | config core.bare false
            config core.worktree /                                  | core.worktree          | config --unset core.worktree
            """)
    void whatGitIsToldToDoIsRefusedUntilItIsUndone(String command, String named, String undo) {
        git.assertClean();
        git.run(command.split(" "));
        assertRefused(Server.RUNNING, named);
        assertRefused(Server.STOPPED, named);
        git.run(undo.split(" "));
        assertThat(save(store, numbered(3)).version()).isEqualTo(3);
        assertThat(store.condition().damage()).isEmpty();
        git.assertClean();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            .git/config          | [core]~repositoryformatversion = 2                  | repositoryformatversion
            .git/config          | [extensions]~refStorage = reftable                  | extensions.refStorage
            .git/config          | [extensions]~compatObjectFormat = sha256            | extensions.compatObjectFormat
            .git/config          | [extensions]~notYetInvented = true                  | extensions.notYetInvented
            .git/config          | [broken                                             | .git/config
            .gitattributes       | *.json filter=git-crypt diff=git-crypt              | filter=git-crypt
            .gitattributes       | [attr]secret filter=crypt~nodes/fixed.json secret   | filter=crypt
            nodes/.gitattributes | a.json ident                                        | ident
            .git/info/attributes | edges/** working-tree-encoding=UTF-16               | working-tree-encoding
            """)
    void aSettingThatWeCannotHonourIsRefused(String path, String lines, String named) {
        Folders.write(file(path), lines.replace('~', '\n') + "\n");
        assertRefused(Server.RUNNING, named);
        assertRefused(Server.STOPPED, named);
    }

    @Test
    void aFilterOnAFileThatASaveWouldAddRefusesThatSave() {
        Folders.write(file(".gitattributes"), "nodes/secret* filter=crypt\n*.png filter=lfs\n");
        assertThatThrownBy(() -> addNode(store, "secret")).hasMessageContaining("filter=crypt");
        assertThat(file("nodes/secret.json")).doesNotExist();
        assertThat(addNode(store, "open").version()).isEqualTo(3);
    }

    @Test
    void aSha256RepositoryIsRefused() {
        Folders.delete(file(".git"));
        git.run("init", "-q", "--object-format=sha256");
        git.commitAll("Start");
        assertRefused(Server.STOPPED, "sha256");
        assertThat(open().list("default", "", any -> true, 9).get(0).problem()).contains("sha256");
    }

    @Test
    void aBareRepositoryIsRefused() {
        git.run("clone", "-q", "--bare", ".", root.resolve("bare").toString());
        Folders.delete(git.folder());
        Folders.copy(root.resolve("bare"), git.folder());
        assertRefused(Server.STOPPED, "bare repository");
    }

    @Test
    void aLinkToARepositoryThatHasGoneIsRefused() {
        Folders.delete(file(".git"));
        Folders.write(file(".git"), "gitdir: ../../moved\n");
        assertRefused(Server.STOPPED, "git worktree repair");
    }

    @Test
    void aNodeThatIsASymbolicLinkIsRefused() throws IOException {
        Files.move(file("nodes/a.json"), file("shared.json"));
        Files.createSymbolicLink(file("nodes/a.json"), Path.of("../shared.json"));
        git.commitAll("Share");
        assertRefused(Server.RUNNING, "symbolic link");
    }

    @Test
    void aSubFolderOfALargerRepositoryIsRefusedUnlessThatIgnoresIt() {
        Folders.delete(file(".git"));
        Git outer = new Git(root);
        outer.run("init", "-q");
        outer.commitAll("Start");
        assertRefused(Server.STOPPED, "sub-folder");
        outer.run("rm", "-rq", "--cached", "datasets");
        outer.run("commit", "-qm", "Let go");
        assertThat(head(open()).graph()).isEqualTo(numbered(2));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "update-index --index-version 4",
                "update-index --untracked-cache",
                "sparse-checkout set nodes edges",
                "config extensions.preciousObjects true",
                "gc -q",
                "commit-graph write --reachable"
            })
    void whatDoesNoHarmIsWorkedIn(String command) {
        Folders.write(file("notes.txt"), "staged");
        git.run("add", "notes.txt");
        meanwhile(Server.STOPPED, () -> git.run(command.split(" ")));
        assertThat(save(store, numbered(3)).version()).isEqualTo(3);
        assertThat(git.run("status", "--porcelain")).isEqualTo("A  notes.txt");
    }

    @ParameterizedTest
    @CsvSource({"* eol=crlf,false", "* text=auto,false", "*.json text,false", "* -text,true", "* binary,true"})
    void lineEndsAreCommittedAsGitWouldCommitThem(String attributes, boolean kept) {
        Folders.write(file(".gitattributes"), attributes + "\n");
        git.commitAll("Line ends");
        git.run("config", "core.autocrlf", String.valueOf(kept));
        meanwhile(
                Server.RUNNING,
                () -> Folders.write(
                        file("nodes/fixed.json"),
                        Folders.text(file("nodes/fixed.json"))
                                .replace("Never", "Often")
                                .replace("\n", "\r\n")));
        assertThat(git.run("show", "HEAD:nodes/fixed.json").contains("\r")).isEqualTo(kept);
        assertThat(git.run("rev-parse", "HEAD:nodes/fixed.json")).isEqualTo(git.run("hash-object", "nodes/fixed.json"));
        assertThat(title(store)).isEqualTo("Often changes");
        git.assertClean();
    }

    @Test
    void aSubmoduleBehindASymbolicLinkIsSavedInItsOwnRepository() throws IOException {
        Git outer = new Git(root.resolve("far/away/outer"));
        outer.run("init", "-q");
        outer.run(
                "-c",
                "protocol.file.allow=always",
                "submodule",
                "add",
                "-q",
                git.folder().toString(),
                "graphs/sub");
        Git submodule = new Git(outer.folder().resolve("graphs/sub"));
        Files.createSymbolicLink(root.resolve("datasets/h"), submodule.folder());
        assertThat(save(store, GraphKey.of("h"), numbered(3)).version()).isEqualTo(3);
        assertThat(submodule.run("log", "-1", "--format=%s")).contains("v3");
        submodule.assertClean();
    }

    @Test
    void aChangeToReftableUnderARunningServerIsNamed() {
        Folders.write(
                file(".git/config"), "[core]\nrepositoryformatversion = 1\n[extensions]\nrefstorage = reftable\n");
        Folders.write(file(".git/HEAD"), "ref: refs/heads/.invalid\n");
        assertRefused(Server.RUNNING, "git refs migrate");
        assertThat(open().list("default", "", any -> true, 9).get(0).problem()).contains("git refs migrate");
    }

    @Test
    void aFilesystemDatasetThatSomeoneRanGitInitInKeepsItsJournalsHistory() {
        Path data = root.resolve("fs");
        save(Stores.fs(data), numbered(1));
        Git tracking = new Git(data.resolve("datasets/g"));
        tracking.run("init", "-q");
        tracking.commitAll("Track it");
        for (GraphStore each : List.of(Stores.fs(data), Stores.git(data))) {
            assertThatThrownBy(() -> head(each))
                    .isInstanceOf(StoreException.Refused.class)
                    .hasMessageContaining("Move .git out");
        }
        assertThat(Cli.run(
                                Stores.source(),
                                "migrate-fs",
                                "--source",
                                tracking.folder(),
                                "--target",
                                root.resolve("new"))
                        .failed())
                .contains("Move .git out");
    }
}
