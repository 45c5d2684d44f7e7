package dev.graphkeep.testing.faults;

import static java.nio.file.StandardOpenOption.READ;

import dev.graphkeep.disk.Disk;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What POSIX promises to keep: a file's content as of its last sync, and a folder's names as of the folder's. */
final class Durability implements Closeable {
    /** After a power cut, whatever opens the files has started since they were written. */
    private static final FileTime BEFORE_THIS_PROCESS = FileTime.from(
            ProcessHandle.current().info().startInstant().orElseThrow().minusSeconds(10));

    private record Inode(Object key, boolean folder) {}

    private final Map<Inode, byte[]> contents = new HashMap<>();
    private final Map<Inode, Map<String, Inode>> names = new HashMap<>();

    /** Held open, so that the real file system does not give a remembered inode's number to a new file. */
    private final Map<Inode, FileChannel> pinned = new HashMap<>();

    Durability(Path root) throws IOException {
        try (Stream<Path> paths = Files.walk(root)) {
            for (Path path : paths.toList()) {
                sync(path);
            }
        }
    }

    private Inode inode(Path path) throws IOException {
        BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
        Inode inode = new Inode(attributes.fileKey(), attributes.isDirectory());
        if (!pinned.containsKey(inode)) {
            pinned.put(inode, FileChannel.open(path, READ));
        }
        return inode;
    }

    private Map<String, Inode> list(Path folder) throws IOException {
        Map<String, Inode> entries = new TreeMap<>();
        for (String name : Disk.names(folder)) {
            entries.put(name, inode(folder.resolve(name)));
        }
        return entries;
    }

    void sync(Path path) throws IOException {
        Inode inode = inode(path);
        if (inode.folder()) {
            names.put(inode, list(path));
        } else {
            contents.put(inode, Files.readAllBytes(path));
        }
    }

    void image(Path root, Cut cut, Random random, Path target) throws IOException {
        folder(inode(root), root, cut, random, target);
    }

    private void folder(Inode inode, @Nullable Path live, Cut cut, Random random, Path target) throws IOException {
        Files.createDirectories(target);
        Map<String, Inode> synced = names.getOrDefault(inode, Map.of());
        Map<String, Inode> current = live == null ? synced : list(live);
        Set<String> all = new TreeSet<>(synced.keySet());
        all.addAll(current.keySet());
        for (String name : all) {
            Inode entry = (cut == Cut.DROP || (cut == Cut.MIXED && random.nextBoolean()) ? synced : current).get(name);
            if (entry != null && entry.folder()) {
                folder(
                        entry,
                        live != null && entry.equals(current.get(name)) ? live.resolve(name) : null,
                        cut,
                        random,
                        target.resolve(name));
            } else if (entry != null) {
                Path file = Files.write(target.resolve(name), content(entry, cut, random));
                if (cut != Cut.KILL) {
                    Files.setLastModifiedTime(file, BEFORE_THIS_PROCESS);
                }
            }
        }
    }

    private byte[] content(Inode file, Cut cut, Random random) throws IOException {
        byte[] synced = contents.getOrDefault(file, new byte[0]);
        byte[] current = Disk.read(pinned.get(file), 0, pinned.get(file).size());
        int kept = Arrays.mismatch(synced, current);
        if (kept < 0) {
            return current;
        }
        return switch (cut == Cut.MIXED ? List.of(Cut.values()).get(random.nextInt(4)) : cut) {
            case KILL -> current;
            case DROP -> synced;
            case ZERO -> Arrays.copyOf(Arrays.copyOf(current, kept), current.length);
            case MIXED -> Arrays.copyOf(current, kept + random.nextInt(current.length - kept + 1));
        };
    }

    @Override
    public void close() throws IOException {
        for (FileChannel channel : pinned.values()) {
            channel.close();
        }
    }
}
