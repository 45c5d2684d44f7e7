package dev.graphkeep.store.git;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.store.tree.Slot;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.dircache.DirCacheBuilder;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.errors.CorruptObjectException;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.util.FS;

/** Git's index, which must follow each commit for {@code git status} to stay clean. The caller holds its lock. */
final class GitIndex {
    private final Repo repo;

    GitIndex(Repo repo) {
        this.repo = repo;
    }

    private Optional<DirCache> read() throws IOException {
        try {
            return Files.exists(repo.index())
                    ? Optional.of(DirCache.read(repo.index().toFile(), FS.DETECTED))
                    : Optional.empty();
        } catch (CorruptObjectException | EOFException e) {
            return Optional.empty();
        }
    }

    /**
     * Makes the entries for the graph's files those of a commit. What a person has staged elsewhere stays staged.
     *
     * @return whether anything had to change
     */
    boolean follow(ObjectId tree, Map<String, ObjectId> files) throws IOException {
        DirCache old = read().orElse(null);
        // JGit writes an index only through a lock file of its own, so it is given a private one.
        Path scratch = repo.privateFolder().resolve("index");
        Files.deleteIfExists(scratch.resolveSibling("index.lock"));
        DirCache next = new DirCache(scratch.toFile(), FS.DETECTED);
        if (!fill(next.builder(), old == null ? fromTree(tree) : old, files) && old != null) {
            return false;
        }
        try {
            if (!next.lock()) {
                throw new IOException("the index could not be locked");
            }
            next.write();
            if (!next.commit()) {
                throw new IOException("the index could not be written");
            }
        } finally {
            next.unlock();
        }
        Disk.syncFile(scratch);
        Files.move(scratch, repo.index(), ATOMIC_MOVE);
        repo.indexWritten();
        return true;
    }

    private DirCache fromTree(ObjectId tree) throws IOException {
        try (ObjectReader reader = repo.jgit().newObjectReader()) {
            return DirCache.read(reader, tree);
        }
    }

    private static boolean fill(DirCacheBuilder builder, DirCache old, Map<String, ObjectId> files) {
        Map<String, ObjectId> lacking = new TreeMap<>(files);
        boolean dropped = false;
        for (int i = 0; i < old.getEntryCount(); i++) {
            DirCacheEntry entry = old.getEntry(i);
            String path = entry.getPathString();
            if (Slot.Kind.of(path).isEmpty() || (entry.getStage() == 0 && lacking.remove(path, entry.getObjectId()))) {
                builder.add(entry);
            } else {
                dropped = true;
            }
        }
        lacking.forEach((path, blob) -> {
            DirCacheEntry entry = new DirCacheEntry(path);
            entry.setFileMode(FileMode.REGULAR_FILE);
            entry.setObjectId(blob);
            builder.add(entry);
        });
        builder.finish();
        return dropped || !lacking.isEmpty();
    }

    boolean isReadable() throws IOException {
        return read().isPresent();
    }

    boolean hasConflicts() throws IOException {
        return read().filter(DirCache::hasUnmergedPaths).isPresent();
    }
}
