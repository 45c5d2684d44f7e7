package dev.graphkeep.store.tree;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.FileStamp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Lists and reads the files of a tree, and parses only those that have changed since they were last seen. */
final class TreeReader {
    private final Path folder;
    private final String graphId;
    private final Predicate<String> ignored;

    TreeReader(Path folder, String graphId, Predicate<String> ignored) {
        this.ignored = ignored;
        this.folder = folder;
        this.graphId = graphId;
    }

    List<String> paths() throws IOException {
        List<String> paths = new ArrayList<>(Disk.names(folder));
        for (Slot.Kind kind : Slot.Kind.ENTITIES) {
            Disk.names(folder.resolve(kind.stem())).forEach(name -> paths.add(kind.stem() + "/" + name));
        }
        paths.removeIf(path -> Slot.Kind.of(path).isEmpty() || ignored.test(path));
        return paths;
    }

    Set<Slot.Kind> missingFolders() {
        return Slot.Kind.ENTITIES.stream()
                .filter(kind -> !Files.isDirectory(folder.resolve(kind.stem())))
                .collect(Collectors.toSet());
    }

    /** The file as it is now, or null if it has gone. */
    @Nullable
    TreeFile read(String path, @Nullable TreeFile known) {
        try {
            Path file = folder.resolve(path);
            FileStamp stamp = FileStamp.of(file);
            if (known != null && stamp.equals(known.stamp())) {
                return known;
            }
            FileStamp trusted = stamp.isSettled() ? stamp : null;
            if (known != null && known.fingerprint() == Fingerprint.of(file)) {
                return known.withStamp(trusted);
            }
            return Disk.read(file)
                    .map(bytes -> TreeFile.of(Content.read(path, bytes, graphId), bytes)
                            .withStamp(trusted))
                    .orElse(null);
        } catch (IOException e) {
            return new TreeFile(new Content.Unreadable(Disk.describe(e)), Fingerprint.UNREAD, null, false);
        } catch (InvalidPathException e) {
            return new TreeFile(
                    new Content.Unreadable("its name needs a UTF-8 locale"), Fingerprint.UNREAD, null, false);
        }
    }

    /** The fingerprint of the bytes that are there now, whatever the stamp says. */
    long fingerprint(String path) {
        try {
            return Fingerprint.of(folder.resolve(path));
        } catch (IOException | InvalidPathException e) {
            return Fingerprint.UNREAD;
        }
    }
}
