package dev.graphkeep.store.git;

import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.graph.Variables;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Server;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which files a commit takes. */
class TrackedFilesTest extends ServedRepository {
    @ParameterizedTest
    @CsvSource({".gitignore,*.local.json", "nodes/.gitignore,/x.*", ".git/info/exclude,nodes/x*"})
    void anIgnoredFileIsNeitherCommittedNorOverwritten(String where, String pattern) {
        String mine = "{\"template\": \"secret\"}";
        for (Server server : Server.values()) {
            meanwhile(server, () -> {
                Folders.write(file(where), pattern + "\nfixed.json\n");
                Folders.write(file("nodes/x.local.json"), mine);
            });
            assertThat(head(store).graph()).isEqualTo(numbered(2));
        }
        addNode(store, "x.local");
        assertThat(file("nodes/x.local.json")).hasContent(mine);
        assertThat(git.run("log", "-p")).doesNotContain("secret");
        assertThat(head(open()).graph()).isEqualTo(Stores.withNode(numbered(2), "x.local"));
    }

    @Test
    void theVariablesFileStaysWhenItIsEmptySoThatGitCanMergeIt() {
        save(store, numbered(2).with(Variables.NONE));
        assertThat(git.run("show", "HEAD:variables.json")).isEqualTo("[]");
        store = open();
        save(store, numbered(3).with(Variables.NONE));
        assertThat(git.run("show", "HEAD:variables.json")).isEqualTo("[]");
        git.assertClean();
    }

    @Test
    void anEditInTheSameSecondAsItsStagingStaysVisibleToGit() throws IOException {
        FileTime instant = FileTime.from(Instant.now().minusSeconds(60).truncatedTo(ChronoUnit.SECONDS));
        git.run("config", "core.trustctime", "false");
        Folders.write(file("notes.txt"), "one");
        Files.setLastModifiedTime(file("notes.txt"), instant);
        git.run("add", "notes.txt");
        Folders.write(file("notes.txt"), "two");
        Files.setLastModifiedTime(file("notes.txt"), instant);
        Files.setLastModifiedTime(
                file(".git/index"), FileTime.from(instant.toInstant().plusMillis(500)));
        save(store, numbered(3));
        assertThat(git.run("status", "--porcelain")).isEqualTo("AM notes.txt");
    }
}
