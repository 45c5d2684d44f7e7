package dev.graphkeep.cli;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.flowfile.FlowFile;
import dev.graphkeep.format.Formats;
import dev.graphkeep.format.graphrefly.GraphReFly;
import dev.graphkeep.format.loom.LoomImport;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.service.Saved;
import dev.graphkeep.setup.Graphkeep;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code graphkeep import}. */
@Command(
        name = "import",
        description = "Bring a graph or conversations in from a file or a folder, which is only read.")
final class Import extends GraphCommand {
    @Option(
            names = "--format",
            description =
                    "native, n8n, node-red, comfyui, dify, react-flow, pipeline, graphrefly or loom. Default: what a file looks like.")
    private @Nullable String format;

    @Option(
            names = "--graph",
            paramLabel = "ID",
            description =
                    "The graph to save as, or the one Loom root to take. Default: the file's or the graph's own name.")
    private @Nullable String graph;

    @Option(names = "--name", description = "GraphReFly: which graph, where the folder holds several.")
    private @Nullable String name;

    @Option(names = "--to-seq", paramLabel = "N", description = "GraphReFly: the last frame to replay.")
    private @Nullable Long toSequence;

    @Option(
            names = "--torn",
            paramLabel = "skip|abort",
            defaultValue = "abort",
            description = "GraphReFly: what to do at damage in the middle. Default: abort.")
    private TornWrite torn;

    @Option(
            names = "--history",
            description = "Make a version of each Git commit of the file that the graph does not have yet.")
    private boolean history;

    @Option(
            names = "--force",
            description = "With --history: let the file replace what the graph has, where the import would stop.")
    private boolean force;

    @Parameters(arity = "0..1", paramLabel = "PATH", description = "For loom, the default is ~/.loom.")
    private @Nullable Path path;

    @Override
    void run(Graphkeep graphkeep) throws IOException {
        boolean loom = format != null && format.matches("loom(-spec)?");
        if (path == null && !loom) {
            throw new CommandFailed("Name the file or folder to import");
        }
        Path from = requireNonNullElse(path, Path.of(System.getProperty("user.home"), ".loom"));
        checkKind(from, loom ? "loom" : format);
        if (history && Files.isDirectory(from)) {
            throw new CommandFailed("--history takes one file, and " + from + " is a folder");
        }
        if (history) {
            importHistory(graphkeep, from);
        } else if (loom) {
            new LoomImport(graphkeep.store(), graphkeep.conversations(), graphkeep.saves(), this::print)
                    .run(from, account(), Optional.ofNullable(graph), () -> intent(graphkeep, "Import from Loom"));
        } else if (Files.isDirectory(from)) {
            GraphReFly.Restored restored = new GraphReFly(from, torn)
                    .restore(
                            Optional.ofNullable(name).or(() -> Optional.ofNullable(graph)),
                            Optional.ofNullable(toSequence));
            restored.report().notes().forEach(this::print);
            save(graphkeep, restored.name(), GraphDocument.read(restored.document()), from);
            print(restored.report().describe());
        } else {
            save(graphkeep, nameOf(from), Formats.read(Optional.ofNullable(format), read(from), this::print), from);
        }
    }

    private void importHistory(Graphkeep graphkeep, Path file) throws IOException {
        GraphKey key = keyFor(graphkeep, nameOf(file));
        try (FileHistory commits = new FileHistory(file)) {
            int made =
                    new HistoryImport(graphkeep, key, commits, Optional.ofNullable(format), force, this::print).run();
            print(key
                    + (made == 0
                            ? " is unchanged at version "
                            : " got " + count(made, "version") + " and is now at version ")
                    + graphkeep.graphs().head(key).version());
        }
    }

    private static String nameOf(Path file) {
        return String.valueOf(file.getFileName()).replaceFirst("\\.\\w+$", "");
    }

    private JsonNode read(Path file) throws IOException {
        return FlowFile.read(
                        file.toString(), Files.readAllBytes(file), settings().readLimits())
                .document();
    }

    /** Refuses a folder for a file format and the reverse, and one folder format for the other. */
    private void checkKind(Path from, @Nullable String wanted) throws IOException {
        if (!Files.exists(from)) {
            throw new CommandFailed("There is nothing at " + from);
        }
        boolean folderWanted = "loom".equals(wanted) || "graphrefly".equals(wanted);
        Optional<String> looks = !Files.isDirectory(from)
                ? (folderWanted ? Formats.guess(read(from)) : Optional.empty())
                : Files.exists(from.resolve("roots.json"))
                        ? Optional.of("loom")
                        : Disk.names(from).stream()
                                .filter(file -> file.endsWith(".bin"))
                                .findAny()
                                .map(any -> "graphrefly");
        if (Files.isDirectory(from) != folderWanted
                || looks.filter(found -> !found.equals(wanted)).isPresent()) {
            throw new CommandFailed(from + " is a " + (Files.isDirectory(from) ? "folder" : "file")
                    + looks.map(found -> " that looks like " + found).orElse("")
                    + "; loom and graphrefly read folders, the other formats read files, and --format must say which");
        }
    }

    private GraphKey keyFor(Graphkeep graphkeep, String ownName) {
        String tidied = ownName.replaceAll("[^A-Za-z0-9._-]+", "-").replaceFirst("^[._-]+", "");
        return key(graphkeep, graph != null ? graph : tidied.isEmpty() ? "imported" : tidied);
    }

    private void save(Graphkeep graphkeep, String ownName, GraphDocument document, Path from) {
        GraphKey key = keyFor(graphkeep, ownName);
        Saved saved = graphkeep.saves().put(key, document, intent(graphkeep, "Import " + from.getFileName()));
        saved.warnings().forEach(this::print);
        print(key
                + (saved.delta().isEmpty() && !saved.created() ? " is unchanged at version " : " is now at version ")
                + saved.head().version());
    }
}
