package dev.graphkeep.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Postgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands from the built jar, which has fewer libraries than the tests do, in a folder outside the checkout. */
@Tag("payara")
class PackedJarIT {
    @TempDir
    Path folder;

    private String run(String... args) throws IOException {
        Path jar = folder.resolve("graphkeep-cli.jar");
        if (!Files.exists(jar)) {
            Files.copy(Path.of("target", "graphkeep-cli.jar"), jar);
        }
        ProcessBuilder builder = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-jar",
                jar.toString());
        builder.command().addAll(List.of(args));
        builder.environment().keySet().removeIf(name -> name.startsWith("GRAPH_"));
        builder.environment()
                .put(
                        "GRAPH_TEMPLATES_PATH",
                        Path.of("examples/templates.yaml").toAbsolutePath().toString());
        Process process =
                builder.directory(folder.toFile()).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.onExit().join().exitValue()).as(output).isZero();
        return output;
    }

    @Test
    void aGraphGoesInThroughEveryBackEndAndOutAgain() throws IOException {
        Path example = Path.of("examples/support-desk.json").toAbsolutePath();
        String database = Postgres.create().url();
        assertThat(run("import", "--graph", "main", example.toString())).contains("main is now at version 1");
        assertThat(folder.resolve("data/graph/datasets/main/snapshots/1")).isDirectory();
        run("copy", "--from", "fs:data/graph", "--to", database);
        run("copy", "--from", database, "--to", "git:git");
        run("migrate-fs", "--source", "git/datasets/main", "--target", "data/graph", "--dataset", "back");
        assertThat(run("verify")).contains("Checked 2 graphs");
        run("export", "--graph", "back", "back.json");
        assertThat(GraphDocument.readStored(Fixtures.read(folder.resolve("back.json")), "main"))
                .isEqualTo(GraphDocument.readStored(Fixtures.read(example), "main"));
    }
}
