package dev.graphkeep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.flowfile.FlowFile;
import dev.graphkeep.flowfile.diff.FlowDiff;
import dev.graphkeep.flowfile.diff.LineDiff;
import dev.graphkeep.flowfile.diff.Output;
import dev.graphkeep.graph.InvalidGraphException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code graphkeep diff}. */
@Command(
        name = "diff",
        customSynopsis = "graphkeep diff OLD NEW [--output text|markdown|json|html]",
        description =
                "Say what changed between two versions of a graph's file. Exits with 0 for no change, 1 for changes and 2 for trouble. Git can run it as a diff driver.")
final class Diff extends Subcommand {
    private static final int TROUBLE = 2;

    @Option(
            names = "--output",
            paramLabel = "text|markdown|json|html",
            defaultValue = "text",
            description = "Default: text.")
    private Output output;

    @Parameters(arity = "1..9", paramLabel = "OLD NEW", description = "The two files.")
    private List<String> arguments;

    @Override
    public Integer call() {
        try {
            return switch (arguments.size()) {
                case 2 -> compare(arguments.get(0), arguments.get(1));
                case 7, 9 -> drive();
                case 1 -> unmerged();
                default -> throw new CommandFailed("Name two files (see graphkeep diff --help)");
            };
        } catch (IOException | RuntimeException e) {
            warn(Main.describe(e));
            return TROUBLE;
        }
    }

    private int compare(String older, String newer) throws IOException {
        FlowDiff diff = FlowDiff.of(read(older, older), read(newer, newer));
        write(output.show(newer, diff));
        return diff.isEmpty() ? 0 : 1;
    }

    private static FlowFile read(String name, String file) throws IOException {
        try {
            return FlowFile.read(name, bytes(file));
        } catch (DocumentException e) {
            throw new DocumentException(name + ": " + e.getMessage());
        }
    }

    private static byte[] bytes(String file) throws IOException {
        if (file.equals("/dev/null")) {
            return new byte[0];
        }
        // This also reads a pipe, such as <(git show HEAD:flow.json), which has no size.
        try (InputStream in = Files.newInputStream(Path.of(file))) {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            in.transferTo(bytes);
            return bytes.toByteArray();
        }
    }

    /**
     * Git passes the path, then a file, a hash and a mode for each side, and for a rename the new path and its header.
     * It stops at any exit code but 0, and shows nothing of its own, so a file that holds no graph is compared by
     * lines.
     */
    private int drive() throws IOException {
        String path = arguments.get(0);
        String title =
                arguments.size() == 9 && !arguments.get(7).equals(path) ? path + " -> " + arguments.get(7) : path;
        if (!arguments.get(3).equals(arguments.get(6))
                && !arguments.get(3).equals(".")
                && !arguments.get(6).equals(".")) {
            print(title + ": mode " + arguments.get(3) + " -> " + arguments.get(6));
        }
        try {
            write(output.show(title, FlowDiff.of(read(path, arguments.get(1)), read(path, arguments.get(4)))) + "\n");
        } catch (DocumentException | InvalidGraphException e) {
            print(title + ": compared by lines. "
                    + String.valueOf(e.getMessage()).replaceFirst(" The formats are .*", ""));
            LineDiff.between(new String(bytes(arguments.get(1)), UTF_8), new String(bytes(arguments.get(4)), UTF_8))
                    .forEach(line -> write(line + "\n"));
        }
        return 0;
    }

    /** Git passes only the path of a file that is in conflict. */
    private int unmerged() {
        if (System.getenv("GIT_DIFF_PATH_COUNTER") == null) {
            throw new CommandFailed("Name two files (see graphkeep diff --help)");
        }
        print(arguments.get(0) + ": not merged yet");
        return 0;
    }
}
