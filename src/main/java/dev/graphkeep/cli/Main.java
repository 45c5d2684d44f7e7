package dev.graphkeep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Text;
import dev.graphkeep.setup.Source;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.logging.Level;
import java.util.logging.Logger;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code graphkeep} command. A failure is one line on standard error, and exit code 1, or 2 for wrong usage. */
@Command(
        name = "graphkeep",
        description = "A versioned store for node-and-edge graphs. Settings come from GRAPH_* environment variables.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        subcommands = {
            Serve.class,
            Verify.class,
            Copy.class,
            MigrateFs.class,
            Diff.class,
            MergeDriver.class,
            GitSetup.class,
            Import.class,
            Export.class,
            Restore.class
        })
public final class Main {
    private static final Logger OURS = Logger.getLogger("dev.graphkeep");

    private final Source source;

    private Main(Source source) {
        this.source = source;
    }

    public static void main(String[] args) {
        System.setProperty("java.util.logging.SimpleFormatter.format", "%5$s%n");
        // Libraries report their start-up, which is no news to the person at the terminal.
        Logger.getLogger("").setLevel(Level.SEVERE);
        OURS.setLevel(Level.WARNING);
        // Graphs are full of text that the C locale of a hook or a CI job has no letters for.
        CommandLine command = commandLine(Source.ofProcess())
                .setOut(new PrintWriter(System.out, true, UTF_8))
                .setErr(new PrintWriter(System.err, true, UTF_8));
        System.exit(command.execute(args));
    }

    /** The command, with its settings taken from a source. */
    public static CommandLine commandLine(Source source) {
        return new CommandLine(new Main(source))
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setParameterExceptionHandler((failure, args) -> fail(
                        failure.getCommandLine(),
                        failure.getMessage() + " (see "
                                + failure.getCommandLine().getCommandSpec().qualifiedName() + " --help)",
                        2))
                .setExecutionExceptionHandler((failure, command, parsed) -> fail(command, describe(failure), 1));
    }

    static String describe(Exception failure) {
        Throwable cause = failure instanceof UncheckedIOException e ? e.getCause() : failure;
        return cause instanceof IOException e
                ? Disk.describe(e)
                : requireNonNullElse(failure.getMessage(), failure.toString());
    }

    private static int fail(CommandLine command, String message, int code) {
        command.getErr().println("graphkeep: " + Text.oneLine(message));
        command.getErr().flush();
        return code;
    }

    Source source() {
        return source;
    }

    /** Reads the version from the jar's manifest. */
    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"Graphkeep " + Main.class.getPackage().getImplementationVersion()};
        }
    }
}
