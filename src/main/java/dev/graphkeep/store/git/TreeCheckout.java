package dev.graphkeep.store.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.store.folder.Recovery;
import dev.graphkeep.store.tree.FileMerge;
import dev.graphkeep.store.tree.Slot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.eclipse.jgit.dircache.Checkout;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.eclipse.jgit.treewalk.filter.TreeFilter;
import org.eclipse.jgit.util.SystemReader;

/**
 * Moves the working tree and the index from one commit to another, as {@code git read-tree -m -u} does. Unlike that, it
 * can be run again after a crash, and it goes on where someone has changed a file. The caller holds the index's lock.
 */
final class TreeCheckout {
    private final Repo repo;
    private final Recovery recovery;
    private final boolean mayMerge;
    private final Set<Path> folders = new HashSet<>();

    /** A path that differs. An id is zero where its commit lacks the path. */
    private record Change(String path, ObjectId from, ObjectId to, FileMode mode) {
        boolean isRemoval() {
            return to.equals(ObjectId.zeroId());
        }
    }

    /** {@code mayMerge} says that a changed file is surely someone's edit, and not what a crash left. */
    TreeCheckout(Repo repo, Recovery recovery, boolean mayMerge) {
        this.repo = repo;
        this.recovery = recovery;
        this.mayMerge = mayMerge;
    }

    void move(ObjectId from, ObjectId to) throws IOException {
        GitIndex index = new GitIndex(repo);
        Map<String, DirCacheEntry> entries = new HashMap<>();
        Arrays.stream(index.readOr(from).getEntriesWithin(""))
                .forEach(entry -> entries.put(entry.getPathString(), entry));
        boolean changed = false;
        try (ObjectReader reader = repo.jgit().newObjectReader()) {
            for (Change change : changes(reader, from, to)) {
                DirCacheEntry entry = entries.get(change.path());
                // Any other entry is Git's own checkout of the new commit, or something that a person has staged.
                if (change.from().equals(entry == null ? ObjectId.zeroId() : entry.getObjectId())) {
                    DirCacheEntry next = entry == null ? new DirCacheEntry(change.path()) : entry;
                    entries.compute(change.path(), (path, old) -> change.isRemoval() ? null : next);
                    apply(change, next, reader);
                    changed = true;
                }
            }
        }
        for (Path folder : folders) {
            if (Files.isDirectory(folder)) {
                Disk.syncFolder(folder);
            }
        }
        if (changed) {
            index.publish(index.write(entries.values()));
            Disk.syncFolder(repo.layout().gitFolder());
        }
    }

    /** Removals come first, since a folder may take a file's place. */
    private static List<Change> changes(ObjectReader reader, ObjectId from, ObjectId to) throws IOException {
        List<Change> changes = new ArrayList<>();
        try (RevWalk commits = new RevWalk(reader);
                TreeWalk walk = new TreeWalk(reader)) {
            walk.reset(commits.parseTree(from), commits.parseTree(to));
            walk.setRecursive(true);
            walk.setFilter(TreeFilter.ANY_DIFF);
            while (walk.next()) {
                // A pushed tree can name a path such as ../x or .git/config.
                SystemReader.getInstance().checkPath(walk.getRawPath());
                changes.add(new Change(
                        walk.getPathString(), walk.getObjectId(0), walk.getObjectId(1), walk.getFileMode(1)));
            }
        }
        changes.sort(Comparator.comparing(change -> !change.isRemoval()));
        return changes;
    }

    private void apply(Change change, DirCacheEntry entry, ObjectReader reader) throws IOException {
        if (!change.isRemoval()) {
            entry.setFileMode(change.mode());
            entry.setObjectId(change.to());
        }
        if (!entry.isSkipWorkTree() && !change.mode().equals(FileMode.GITLINK)) {
            updateFile(change, entry, reader);
        }
        // With no size or time to go by, Git compares the content.
        entry.setLength(0);
        entry.setLastModified(Instant.EPOCH);
    }

    private void updateFile(Change change, DirCacheEntry entry, ObjectReader reader) throws IOException {
        Path file = repo.folder().resolve(change.path());
        if (isObstructed(file)) {
            recovery.found(change.path() + ": something else is in its place, so the pushed change is not checked out");
            return;
        }
        Optional<byte[]> local = Files.isSymbolicLink(file)
                ? Optional.of(Files.readSymbolicLink(file).toString().getBytes(UTF_8))
                : Disk.read(file);
        if (holds(local, change.from())) {
            write(change, entry, reader);
        } else if (holds(local, change.to())) {
            Disk.syncFile(file);
        } else if (Slot.Kind.of(change.path()).isEmpty()) {
            recovery.found(change.path() + ": it has uncommitted changes, so the pushed change is not checked out");
        } else {
            Optional<byte[]> merged = local.isPresent() ? merge(change, local.get(), reader) : Optional.empty();
            if (merged.isPresent()) {
                Disk.replace(file, merged.get());
            } else {
                recovery.found(change.path() + ": its uncommitted change clashes with a pushed commit, which stands");
                recovery.quarantine(file, change.path());
                write(change, entry, reader);
            }
        }
    }

    private boolean isObstructed(Path file) {
        for (Path above = file.getParent(); above != null && !above.equals(repo.folder()); above = above.getParent()) {
            if (Files.exists(above, LinkOption.NOFOLLOW_LINKS)
                    && !Files.isDirectory(above, LinkOption.NOFOLLOW_LINKS)) {
                return true;
            }
        }
        return Files.isDirectory(file, LinkOption.NOFOLLOW_LINKS);
    }

    private static boolean holds(Optional<byte[]> file, ObjectId blob) {
        return file.map(bytes -> NewCommit.holds(blob, bytes)).orElse(blob.equals(ObjectId.zeroId()));
    }

    private Optional<byte[]> merge(Change change, byte[] local, ObjectReader reader) throws IOException {
        if (!mayMerge || change.isRemoval()) {
            return Optional.empty();
        }
        byte[] base = change.from().equals(ObjectId.zeroId())
                ? new byte[0]
                : reader.open(change.from()).getCachedBytes(Integer.MAX_VALUE);
        try {
            FileMerge merge = FileMerge.of(
                    change.path(), base, local, reader.open(change.to()).getCachedBytes(Integer.MAX_VALUE));
            return merge.conflicts().isEmpty() ? Optional.of(merge.text().getBytes(UTF_8)) : Optional.empty();
        } catch (DocumentException e) {
            return Optional.empty();
        }
    }

    private void write(Change change, DirCacheEntry entry, ObjectReader reader) throws IOException {
        Path file = repo.folder().resolve(change.path());
        if (change.isRemoval()) {
            Files.deleteIfExists(file);
        } else {
            new Checkout(repo.jgit()).checkout(entry, null, reader, change.path());
        }
        if (Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
            Disk.syncFile(file);
        }
        for (Path above = file.getParent();
                above != null && above.startsWith(repo.folder());
                above = above.getParent()) {
            folders.add(above);
            if (change.isRemoval() && Disk.names(above).isEmpty()) {
                Files.deleteIfExists(above);
            }
        }
    }
}
