package dev.graphkeep.store.tree;

import dev.graphkeep.disk.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The files of a tree that may not be durable yet, by their paths in it. */
final class Unsynced {
    private final Set<String> written = new HashSet<>();
    private final Set<String> doubted = ConcurrentHashMap.newKeySet();

    void add(String path) {
        written.add(path);
    }

    /** Has files written again before the next sync: after a failed one, the system may call unwritten pages clean. */
    void markFailed(List<String> paths) {
        doubted.addAll(paths);
    }

    /** Writes the doubted files again, and hands over the others. */
    List<String> take(Path folder) throws IOException {
        for (String path : List.copyOf(doubted)) {
            Optional<byte[]> bytes = Disk.read(folder.resolve(path));
            if (bytes.isPresent()) {
                Disk.replace(folder.resolve(path), bytes.get());
            }
            doubted.remove(path);
        }
        List<String> taken = List.copyOf(written);
        written.clear();
        return taken;
    }

    /** Syncs files, and the folders that name them. */
    static void sync(Path folder, List<String> paths) throws IOException {
        for (String path : paths) {
            Disk.syncFile(folder.resolve(path));
        }
        for (Slot.Kind kind : Slot.Kind.ENTITIES) {
            if (Files.isDirectory(folder.resolve(kind.stem()))) {
                Disk.syncFolder(folder.resolve(kind.stem()));
            }
        }
        Disk.syncFolder(folder);
    }
}
