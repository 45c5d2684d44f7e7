package dev.graphkeep.store.git;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.FileStamp;
import dev.graphkeep.store.StoreException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.eclipse.jgit.errors.ConfigInvalidException;
import org.eclipse.jgit.ignore.IgnoreNode;
import org.eclipse.jgit.lib.Config;
import org.eclipse.jgit.storage.file.FileBasedConfig;
import org.eclipse.jgit.util.FS;
import org.jspecify.annotations.Nullable;

/**
 * A repository's own configuration, attributes and ignore rules, as of one moment. The user's and the system's are not
 * read.
 */
final class RepoSettings {
    private final RepoLayout layout;
    private final Map<Path, FileStamp> sources = new HashMap<>();
    private final Config config;
    private final GitAttributes attributes;

    /** Each file of ignore rules with its folder, the strongest first. */
    private final Deque<Map.Entry<String, IgnoreNode>> ignoreRules = new ArrayDeque<>();

    RepoSettings(RepoLayout layout) throws IOException {
        this.layout = layout;
        Config shared = load(null, layout.commonFolder().resolve("config"));
        this.config = isOn(shared, "extensions", "worktreeConfig")
                ? load(shared, layout.gitFolder().resolve("config.worktree"))
                : shared;
        this.attributes =
                new GitAttributes(Stream.concat(inTree(".gitattributes").stream(), Stream.of(inInfo("attributes")))
                        .toList());
        for (RuleFile file : Stream.concat(Stream.of(inInfo("exclude")), inTree(".gitignore").stream())
                .toList()) {
            IgnoreNode rules = new IgnoreNode();
            rules.parse(file.open());
            ignoreRules.addFirst(Map.entry(file.folder(), rules));
        }
    }

    /** The text of a file of patterns, and the folder that they count from, which is empty or ends in a slash. */
    record RuleFile(String folder, String text) {
        InputStream open() {
            return new ByteArrayInputStream(text.getBytes(UTF_8));
        }
    }

    /** The files of a name that can have a say about a graph's files, the weakest first. */
    private List<RuleFile> inTree(String name) throws IOException {
        List<RuleFile> files = new ArrayList<>();
        for (String folder : List.of("", "nodes/", "edges/")) {
            files.add(new RuleFile(folder, read(layout.folder().resolve(folder), name)));
        }
        return files;
    }

    private RuleFile inInfo(String name) throws IOException {
        return new RuleFile("", read(layout.commonFolder().resolve("info"), name));
    }

    private String read(Path folder, String name) throws IOException {
        Path file = folder.resolve(name);
        sources.put(file, stamp(file));
        return Files.isRegularFile(file)
                ? new String(Disk.read(file).orElse(new byte[0]), UTF_8).replaceFirst("^\\uFEFF", "")
                : "";
    }

    private static FileStamp stamp(Path file) throws IOException {
        return Files.exists(file) ? FileStamp.of(file) : FileStamp.MISSING;
    }

    private Config load(@Nullable Config base, Path file) throws IOException {
        sources.put(file, stamp(file));
        FileBasedConfig loaded = new FileBasedConfig(base, file.toFile(), FS.DETECTED);
        try {
            loaded.load();
            return loaded;
        } catch (ConfigInvalidException e) {
            throw new StoreException.Refused(
                    ".git/" + file.getFileName() + " is not valid; `git config --list` names the line to mend");
        }
    }

    private static boolean isOn(Config config, String section, String name) {
        try {
            return config.getBoolean(section, name, false);
        } catch (IllegalArgumentException e) {
            // Such as autocrlf = input.
            return true;
        }
    }

    /** Whether no file that these were read from has changed. */
    boolean isCurrent() throws IOException {
        for (Map.Entry<Path, FileStamp> source : sources.entrySet()) {
            if (!stamp(source.getKey()).equals(source.getValue())) {
                return false;
            }
        }
        return true;
    }

    /** Whether a setting has any value but false. */
    boolean isOn(String section, String name) {
        return isOn(config, section, name);
    }

    Optional<String> text(String section, String name) {
        return Optional.ofNullable(config.getString(section, null, name));
    }

    Set<String> names(String section) {
        return config.getNames(section, true);
    }

    GitAttributes attributes() {
        return attributes;
    }

    /** Whether the rules ignore a node's or an edge's file, or its folder. */
    boolean ignores(String path) {
        return ignores(path.substring(0, path.indexOf('/')), true) || ignores(path, false);
    }

    private boolean ignores(String path, boolean folder) {
        for (Map.Entry<String, IgnoreNode> rules : ignoreRules) {
            Boolean ignored = path.startsWith(rules.getKey())
                    ? rules.getValue()
                            .checkIgnored(path.substring(rules.getKey().length()), folder)
                    : null;
            if (ignored != null) {
                return ignored;
            }
        }
        return false;
    }

    SharedMode sharing() {
        return SharedMode.of(text("core", "sharedRepository").orElse(""));
    }

    /** A file's bytes as Git would commit them. */
    byte[] asCommitted(String path, byte[] bytes) {
        byte[] converted = withoutCarriageReturns(bytes);
        return converted.length != bytes.length && attributes.isText(path).orElseGet(() -> isOn("core", "autocrlf"))
                ? converted
                : bytes;
    }

    static byte[] withoutCarriageReturns(byte[] bytes) {
        return new String(bytes, ISO_8859_1).replace("\r\n", "\n").getBytes(ISO_8859_1);
    }
}
