package dev.graphkeep.it;

import static dev.graphkeep.testing.Fixtures.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Server;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The client that OpenAPI Generator makes from the API's description, as the example builds it. */
@Tag("slow")
class GeneratedClientIT {
    @Test
    void itSavesPatchesAndSettlesAConflictAndLosesNoFieldThatItDoesNotKnow(@TempDir Path root)
            throws IOException, InterruptedException {
        try (Server server = Server.launch(Map.of("GRAPH_DATA_PATH", root.toString()))) {
            Client api = server.client();
            Process maven = new ProcessBuilder(
                            "mvn",
                            "--batch-mode",
                            "--quiet",
                            "--file",
                            "examples/java-client",
                            "compile",
                            "exec:java",
                            "-Dexec.args=" + api.base() + " g")
                    .redirectErrorStream(true)
                    .start();
            String output = new String(maven.getInputStream().readAllBytes(), UTF_8);
            assertThat(output).contains("/config/model is medium there and large here", "Saved version 4");
            assertThat(maven.waitFor()).isZero();
            assertThat(api.get("api/graphs/g").ok().get("nodes"))
                    .isEqualTo(
                            json("[{id: ask, template: agent, config: {model: large}, state: running, colour: red}]"));
        }
    }
}
