package dev.graphkeep.cli;

import dev.graphkeep.backup.Restorer;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.setup.Graphkeep;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code graphkeep restore}. */
@Command(
        name = "restore",
        description =
                "Restore a graph from a backup tier: as a new version, or with its history into a store that lacks it.")
final class Restore extends GraphCommand {
    @Option(
            names = "--tier",
            required = true,
            paramLabel = "DIR",
            description = "The tier's folder, or its name in the settings.")
    private String tier;

    @Option(names = "--graph", required = true, paramLabel = "ID", description = "The graph.")
    private String graph;

    @Option(names = "--to-version", paramLabel = "N", description = "Default: the newest.")
    private @Nullable Long toVersion;

    @Option(
            names = "--torn",
            paramLabel = "skip|abort",
            defaultValue = "abort",
            description = "What to do at damage or a gap in the middle. Default: abort.")
    private TornWrite torn;

    @Override
    void run(Graphkeep graphkeep) throws IOException {
        GraphKey key = key(graphkeep, graph);
        Restorer.Restored restored = new Restorer(graphkeep.store(), graphkeep.saves())
                .restore(
                        graphkeep.settings().tierFolder(tier).orElse(Path.of(tier)),
                        key,
                        Optional.ofNullable(toVersion),
                        torn,
                        () -> intent(graphkeep, ""));
        restored.report().notes().forEach(note -> print("Skipped: " + note));
        print(restored.report().describe());
        print(key + " is now at version " + restored.version());
    }
}
