package dev.graphkeep.store.git;

import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.testing.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PermissionsTest extends ServedRepository {
    private String mode(Path path) {
        return PosixFilePermissions.toString(Folders.io(() -> Files.getPosixFilePermissions(path)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"rw-------", "rw-rw-r--", "rwxr-xr-x"})
    void aSaveKeepsAFilesMode(String mode) throws IOException {
        Files.setPosixFilePermissions(file("nodes/a.json"), PosixFilePermissions.fromString(mode));
        git.run("commit", "-qam", "Mode", "--allow-empty");
        save(store, numbered(3));
        assertThat(mode(file("nodes/a.json"))).isEqualTo(mode);
        git.assertClean();
    }

    @ParameterizedTest
    @ValueSource(strings = {"group", "all", "0640", "true"})
    void aSharedRepositoryGetsTheModesThatGitGivesIt(String sharing) throws IOException {
        git.run("config", "core.sharedRepository", sharing);
        save(store, numbered(3));
        store.flush();
        List<String> ours = modes();
        git.run("switch", "-qc", "theirs");
        retitle(git, "Often");
        git.commitAll("By Git");
        assertThat(ours).isEqualTo(modes());
        assertThat(Files.getAttribute(file(".git/graphkeep"), "unix:mode")).matches(mode -> ((int) mode & 02000) != 0);
    }

    private List<String> modes() {
        return Stream.of("index", git.run("symbolic-ref", "HEAD"))
                .map(path -> mode(file(".git/" + path)))
                .toList();
    }
}
