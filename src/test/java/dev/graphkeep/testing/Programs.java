package dev.graphkeep.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Runs programs of the machine. */
public final class Programs {
    private Programs() {}

    /** Runs a command that must succeed, and returns what it printed. */
    public static String run(String... command) {
        return run(true, command);
    }

    /** The same for one that must fail. */
    public static String fail(String... command) {
        return run(false, command);
    }

    private static String run(boolean succeeds, String... command) {
        return Folders.io(() -> {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            process.getOutputStream().close();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            assertThat(process.onExit().join().exitValue() == 0)
                    .as("%s: %s", List.of(command), output)
                    .isEqualTo(succeeds);
            return output;
        });
    }

    /** A server's program, which an ordinary user may not have on the PATH. */
    public static Path find(String name) {
        return Stream.concat(Arrays.stream(System.getenv("PATH").split(File.pathSeparator)), Stream.of("/usr/sbin"))
                .map(folder -> Path.of(folder, name).toAbsolutePath())
                .filter(Files::isExecutable)
                .findFirst()
                .orElseThrow(() -> new AssertionError(name + " is not installed; .ci/run installs it"));
    }
}
