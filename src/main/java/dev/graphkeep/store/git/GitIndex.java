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
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.util.FS;
import org.jspecify.annotations.Nullable;

/** Git's index, which must follow each commit for {@code git status} to stay clean. The caller holds its lock. */
final class GitIndex {
    private final Repo repo;

    GitIndex(Repo repo) {
        this.repo = repo;
    }

    /** The index, unless it is missing or JGit cannot read it. */
    Optional<DirCache> read() throws IOException {
        try {
            return Files.exists(repo.index())
                    ? Optional.of(DirCache.read(repo.index().toFile(), FS.DETECTED))
                    : Optional.empty();
        } catch (CorruptObjectException | EOFException e) {
            return Optional.empty();
        }
    }

    /** Makes the entries for the graph's files those of a commit. What a person has staged elsewhere stays staged. */
    void follow(ObjectId commit, Map<String, ObjectId> files) throws IOException {
        Optional<Path> staged = stage(commit, files);
        if (staged.isPresent()) {
            publish(staged.get());
        }
    }

    /**
     * Writes that index out of sight and syncs it, unless it is the present one.
     *
     * @param base the commit to take all other entries from, if there is no readable index
     */
    Optional<Path> stage(@Nullable ObjectId base, Map<String, ObjectId> files) throws IOException {
        DirCache old = read().orElse(null);
        // JGit writes an index only through a lock file of its own, so it is given a private one.
        Path scratch = repo.privateFolder().resolve("index");
        Files.deleteIfExists(scratch.resolveSibling("index.lock"));
        DirCache next = new DirCache(scratch.toFile(), FS.DETECTED);
        if (!fill(next.builder(), old == null ? of(base) : old, files) && old != null) {
            return Optional.empty();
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
        return Optional.of(scratch);
    }

    /** Puts a staged index in place. */
    void publish(Path staged) throws IOException {
        Files.move(staged, repo.index(), ATOMIC_MOVE);
        repo.indexWritten();
    }

    private DirCache of(@Nullable ObjectId commit) throws IOException {
        try (RevWalk walk = new RevWalk(repo.jgit())) {
            return commit == null
                    ? DirCache.newInCore()
                    : DirCache.read(walk.getObjectReader(), walk.parseTree(commit));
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
