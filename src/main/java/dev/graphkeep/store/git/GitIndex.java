package dev.graphkeep.store.git;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.FileStamp;
import dev.graphkeep.store.tree.Slot;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.dircache.DirCacheBuilder;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.errors.CorruptObjectException;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.util.FS;
import org.jspecify.annotations.Nullable;

/** Git's index, which must follow each commit for {@code git status} to stay clean. Whoever writes it holds its lock. */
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

    /** The index, or failing that the one that a checkout of a commit would have. */
    DirCache readOr(@Nullable ObjectId commit) throws IOException {
        DirCache index = read().orElse(null);
        return index == null ? of(commit) : index;
    }

    private DirCache of(@Nullable ObjectId commit) throws IOException {
        try (RevWalk walk = new RevWalk(repo.jgit())) {
            return commit == null
                    ? DirCache.newInCore()
                    : DirCache.read(walk.getObjectReader(), walk.parseTree(commit));
        }
    }

    /** The graph's files as they are staged, if there is a readable index. */
    Optional<Map<String, ObjectId>> graphFiles() throws IOException {
        String prefix = repo.layout().prefix();
        Function<DirCacheEntry, String> path = entry -> entry.getPathString().substring(prefix.length());
        return read().map(index -> Arrays.stream(index.getEntriesWithin(prefix))
                .filter(entry ->
                        entry.getStage() == 0 && Slot.Kind.of(path.apply(entry)).isPresent())
                .collect(Collectors.toMap(path, DirCacheEntry::getObjectId)));
    }

    /** Makes the entries for those of the graph's files that are in {@code scope} a commit's. All else stays staged. */
    void follow(ObjectId commit, GitTree tree, Predicate<String> scope) throws IOException {
        Optional<Path> staged = stage(commit, tree, scope);
        if (staged.isPresent()) {
            publish(staged.get());
        }
    }

    /**
     * Writes that index out of sight and syncs it, unless it is the present one.
     *
     * @param base the commit to take all other entries from, if there is no readable index
     */
    Optional<Path> stage(@Nullable ObjectId base, GitTree tree, Predicate<String> scope) throws IOException {
        DirCache present = read().orElse(null);
        DirCache old = present == null ? of(base) : present;
        Map<String, ObjectId> lacking = tree.files();
        lacking.keySet().removeIf(scope.negate());
        List<DirCacheEntry> entries = new ArrayList<>();
        for (DirCacheEntry entry : old.getEntriesWithin("")) {
            String path = entry.getPathString();
            if (Slot.Kind.of(path).isEmpty()
                    || !scope.test(path)
                    || (entry.getStage() == 0 && lacking.remove(path, entry.getObjectId()))) {
                entries.add(entry);
            }
        }
        if (present != null && lacking.isEmpty() && entries.size() == old.getEntryCount()) {
            return Optional.empty();
        }
        lacking.forEach((path, blob) -> {
            DirCacheEntry entry = new DirCacheEntry(path);
            entry.setFileMode(tree.modeOf(path));
            entry.setObjectId(blob);
            entries.add(entry);
        });
        return Optional.of(write(entries));
    }

    /** Writes an index out of sight, and syncs it. */
    Path write(Collection<DirCacheEntry> entries) throws IOException {
        // JGit writes an index only through a lock file of its own, so it is given a private one.
        Path scratch = repo.privateFolder().resolve("index");
        Files.deleteIfExists(scratch.resolveSibling("index.lock"));
        DirCache next = new DirCache(scratch.toFile(), FS.DETECTED);
        DirCacheBuilder builder = next.builder();
        // Git compares the content of a file that is as new as the index. Under a newer index it would trust the file's
        // time.
        long written = FileStamp.of(repo.index()).modified().getEpochSecond();
        for (DirCacheEntry entry : entries) {
            if (entry.getLastModifiedInstant().getEpochSecond() >= written) {
                entry.smudgeRacilyClean();
            }
            builder.add(entry);
        }
        builder.finish();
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
        repo.share(scratch);
        Disk.syncFile(scratch);
        return scratch;
    }

    /** Puts a staged index in place. */
    void publish(Path staged) throws IOException {
        Files.move(staged, repo.index(), ATOMIC_MOVE);
        repo.indexWritten();
    }

    boolean hasConflicts() throws IOException {
        return read().filter(DirCache::hasUnmergedPaths).isPresent();
    }
}
