package dev.graphkeep.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.disk.Disk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Files in tests, without checked exceptions. */
public final class Folders {
    private Folders() {}

    /** Work on files. */
    public interface Io<T> {
        T run() throws IOException;
    }

    public static <T> T io(Io<T> work) {
        try {
            return work.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static byte[] bytes(Path file) {
        return io(() -> Files.readAllBytes(file));
    }

    public static String text(Path file) {
        return new String(bytes(file), UTF_8);
    }

    public static void write(Path file, String text) {
        write(file, text.getBytes(UTF_8));
    }

    public static void write(Path file, byte[] bytes) {
        io(() -> Files.write(Files.createDirectories(file.getParent()).resolve(file.getFileName()), bytes));
    }

    public static void edit(Path file, String from, String to) {
        assertThat(text(file)).contains(from);
        write(file, text(file).replace(from, to));
    }

    public static void delete(Path path) {
        io(() -> {
            Disk.deleteTree(path);
            return path;
        });
    }

    /** Every file below a folder, by relative path, with its bytes as Latin-1. */
    public static SortedMap<String, String> contents(Path folder) {
        return io(() -> {
            SortedMap<String, String> contents = new TreeMap<>();
            try (Stream<Path> files = Files.exists(folder) ? Files.walk(folder) : Stream.empty()) {
                files.filter(Files::isRegularFile)
                        .forEach(file ->
                                contents.put(folder.relativize(file).toString(), new String(bytes(file), ISO_8859_1)));
            }
            return contents;
        });
    }

    public static Path copy(Path from, Path to) {
        return io(() -> {
            Files.createDirectories(to.getParent());
            try (Stream<Path> paths = Files.walk(from)) {
                for (Path path : paths.toList()) {
                    Path target = to.resolve(from.relativize(path).toString());
                    if (Files.isDirectory(path)) {
                        Files.createDirectories(target);
                    } else {
                        Files.copy(path, target);
                    }
                }
            }
            return to;
        });
    }

    /** An empty folder below {@code target}, which stays there to be looked at after a failure. */
    public static Path scratch(String name) {
        Path folder = Path.of("target", "scratch", name).toAbsolutePath();
        delete(folder);
        return io(() -> Files.createDirectories(folder));
    }
}
