package dev.graphkeep.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The real {@code git} program, as a person would run it in a folder. */
public record Git(Path folder) {
    /** Runs a command, which may fail, and returns its exit code and output. */
    public Map.Entry<Integer, String> attempt(String... args) {
        return Folders.io(() -> {
            ProcessBuilder builder = new ProcessBuilder(Stream.concat(
                            Stream.of(
                                    "git",
                                    "-c",
                                    "user.name=Person",
                                    "-c",
                                    "user.email=person@example.com",
                                    "-c",
                                    "core.quotepath=off",
                                    "-c",
                                    "core.editor=true",
                                    "-c",
                                    "gc.auto=0"),
                            Arrays.stream(args))
                    .toList());
            builder.environment().keySet().removeIf(name -> name.startsWith("GIT_"));
            builder.environment().putAll(Map.of("GIT_CONFIG_GLOBAL", "/dev/null", "GIT_CONFIG_NOSYSTEM", "1"));
            Process process = builder.directory(Files.createDirectories(folder).toFile())
                    .redirectErrorStream(true)
                    .start();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            return Map.entry(process.onExit().join().exitValue(), output.stripTrailing());
        });
    }

    public String run(String... args) {
        Map.Entry<Integer, String> result = attempt(args);
        assertThat(result.getKey())
                .as("git %s: %s", List.of(args), result.getValue())
                .isZero();
        return result.getValue();
    }

    public void commitAll(String message) {
        run("add", "-A");
        run("commit", "-qm", message);
    }

    public void assertClean() {
        assertThat(run("status", "--porcelain")).isEmpty();
        assertThat(run("fsck", "--strict", "--no-dangling")).isEmpty();
    }

    /** Clones the real team's repository into the folder. */
    public Git cloneTeamRepository() {
        run("clone", "-q", Shared.file("team-repo.bundle").toString(), ".");
        return this;
    }
}
