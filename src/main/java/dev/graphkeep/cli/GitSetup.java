package dev.graphkeep.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.document.Text;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.lib.StoredConfig;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code graphkeep git-setup}. */
@Command(
        name = "git-setup",
        description = "Make git diff and git merge use Graphkeep for some files of this repository.")
final class GitSetup extends Subcommand {
    private static final String DRIVERS = "diff=graphkeep merge=graphkeep";

    @Option(
            names = "-C",
            paramLabel = "DIR",
            defaultValue = ".",
            description = "The folder to work in. Default: this one.")
    private Path folder;

    @Parameters(
            paramLabel = "PATTERN",
            description =
                    "Such as 'workflows/*.json', in quotes. With none, only this clone is set up, for the patterns that are there.")
    private List<String> patterns = List.of();

    @Override
    public Integer call() throws IOException {
        List<String> wanted = patterns.stream()
                .map(pattern -> attributePattern(pattern) + " " + DRIVERS)
                .distinct()
                .toList();
        Path here = folder.toRealPath();
        try (Repository repository = GitRepositories.around(here)) {
            StoredConfig config = repository.getConfig();
            config.setString("diff", "graphkeep", "command", command() + " diff --");
            config.setString("merge", "graphkeep", "name", "Graphkeep");
            config.setString(
                    "merge", "graphkeep", "driver", command().replace("%", "%%") + " merge-driver -- %O %A %B %P");
            config.save();
        }
        print(
                "This clone now has Graphkeep's diff and merge drivers. Run graphkeep git-setup in every other clone too.");
        Path file = here.resolve(".gitattributes");
        String text = Files.exists(file) ? Files.readString(file, ISO_8859_1) : "";
        List<String> missing = wanted.stream()
                .filter(line -> text.lines().noneMatch(new String(line.getBytes(UTF_8), ISO_8859_1)::equals))
                .toList();
        if (!missing.isEmpty()) {
            String newline = text.contains("\r\n") ? "\r\n" : "\n";
            Files.writeString(
                    file,
                    (text.isEmpty() || text.endsWith("\n") ? "" : newline) + String.join(newline, missing) + newline,
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
            print("Added " + count(missing.size(), "pattern") + " to " + file + "; commit that file.");
        }
        return 0;
    }

    /** A pattern as {@code .gitattributes} takes it, where it counts from that file's folder. */
    private static String attributePattern(String given) {
        if (given.isBlank()
                || given.startsWith("!")
                || given.endsWith("/")
                || given.startsWith("../")
                || !Text.oneLine(given).equals(given)) {
            throw new CommandFailed("Git would match no file with the pattern " + Text.quote(given)
                    + "; give one such as 'workflows/*.json'");
        }
        String pattern = given.replaceFirst("^\\./", "/");
        return pattern.matches("[^#\" ][^ ]*")
                ? pattern
                : '"' + pattern.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    /** How a shell starts this program again. */
    private static String command() {
        String script = System.getProperty("graphkeep.script");
        Stream<String> words = script != null
                ? Stream.of(script)
                : Stream.of(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        Pattern.compile(File.pathSeparator)
                                .splitAsStream(System.getProperty("java.class.path"))
                                .map(entry -> Path.of(entry).toAbsolutePath().toString())
                                .collect(Collectors.joining(File.pathSeparator)),
                        Main.class.getName());
        return words.map(word -> "'" + word.replace("'", "'\\''") + "'").collect(Collectors.joining(" "));
    }
}
