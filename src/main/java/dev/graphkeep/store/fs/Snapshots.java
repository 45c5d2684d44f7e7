package dev.graphkeep.store.fs;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.Guard;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.folder.Recovery;
import dev.graphkeep.store.tree.Inspection;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A second copy of the tree at one version, in {@code snapshots/<version>}. To refresh it, the folder is renamed out
 * of sight, the changed files are written and synced, and it is renamed back: a numbered folder is always whole.
 */
final class Snapshots {
    private static final String UNFINISHED = ".next";

    /**
     * The field of a snapshot's meta file that lets a missing or altered file be noticed with nothing to compare it to.
     */
    private static final String DIGEST = "digest";

    private final GraphKey key;
    private final Path dataset;
    private final Path folder;
    private final Path guard;
    private final Seal seal;
    private final ReentrantLock turn = new ReentrantLock();
    private WorkingTree tree;

    /** The version that {@link #tree} is known to hold. */
    private @Nullable Snapshot held;

    Snapshots(GraphKey key, Path dataset, Path privateFolder) {
        this.key = key;
        this.dataset = dataset;
        this.folder = dataset.resolve("snapshots");
        this.guard = privateFolder.resolve("snapshot-guard");
        this.seal = new Seal(privateFolder.resolve("seal"));
        this.tree = treeAt(UNFINISHED);
    }

    private WorkingTree treeAt(String name) {
        return new WorkingTree(folder.resolve(name), key.id(), Syntax.YAML);
    }

    /** The newest snapshot's version, or 0. */
    long version() throws IOException {
        return Disk.names(folder).stream()
                .filter(name -> name.matches("[1-9]\\d{0,14}"))
                .mapToLong(Long::parseLong)
                .max()
                .orElse(0);
    }

    void checkFormat() throws IOException {
        treeAt(String.valueOf(version())).readMeta();
    }

    /** Whether a tree holds exactly what the last snapshot was given. */
    boolean confirms(WorkingTree.Scan working) throws IOException {
        return seal.matches(working);
    }

    /** The newest snapshot, if it is whole. */
    Optional<Snapshot> read() throws IOException {
        long version = version();
        WorkingTree.Scan scan = treeAt(String.valueOf(version)).scan();
        Inspection inspection = scan.alone(key.id());
        return inspection
                .meta()
                .filter(meta -> inspection.isWhole() && meta.version() == version)
                .filter(meta -> meta.extra().has(DIGEST)
                        ? meta.extra().get(DIGEST).asText().equals(scan.digest())
                        : !scan.missingFolders().contains(Slot.Kind.NODE) && !Files.exists(guard))
                .map(meta -> new Snapshot(version, meta.updatedAt(), inspection.graph()));
    }

    /**
     * Names what is wrong with the snapshot, puts damaged bytes aside, and mends it. One that is only behind is left.
     */
    void check(Snapshot head, WorkingTree working, Recovery recovery) throws IOException {
        if (!turn.tryLock()) {
            return;
        }
        try {
            long version = version();
            if (version == 0) {
                if (Files.exists(guard) && !Files.exists(folder.resolve(UNFINISHED))) {
                    recovery.found("snapshots: there is none");
                }
                return;
            }
            String name = "snapshots/" + version + "/";
            WorkingTree found = treeAt(String.valueOf(version));
            found.learnFrom(working);
            WorkingTree.Scan scan = found.scan();
            Inspection inspection = version == head.version() ? scan.against(head, slot -> true) : scan.alone(key.id());
            if (version() != version || !Files.isDirectory(found.folder())) {
                // Another process refreshed it while it was being read.
                return;
            }
            inspection.describe(Syntax.YAML).forEach(finding -> recovery.found(name + finding));
            for (String path : recovery.mayWrite() ? inspection.rejected() : List.<String>of()) {
                recovery.quarantine(dataset.resolve(name + path), name + path);
            }
            Optional<String> digest =
                    inspection.meta().map(meta -> meta.extra().path(DIGEST).asText(null));
            boolean altered = inspection.isWhole()
                    && digest.filter(given -> !given.equals(scan.digest())).isPresent();
            if (altered) {
                recovery.found(name + "graph.meta.yaml: its digest does not match the files");
            }
            if (altered && recovery.mayWrite()) {
                recovery.quarantine(found.folder().resolve("graph.meta.yaml"), name + "graph.meta.yaml");
            }
            found.accept(scan, inspection);
            tree = found;
            held = version == head.version() && inspection.isWhole() && digest.isPresent() && !altered ? head : null;
            if (held != null) {
                found.takeUnsynced();
            }
            if ((altered || !inspection.isWhole()) && recovery.mayWrite()) {
                rewriteIfFree(head, () -> true);
            }
        } finally {
            turn.unlock();
        }
    }

    /** Work on the journal. */
    interface Step {
        void run() throws IOException;
    }

    /** A question to the journal. */
    interface Check {
        boolean passes() throws IOException;
    }

    /** Empties the snapshot, and lets no process write one until a change of the journal is done. */
    void discardFor(Step change) throws IOException {
        turn.lock();
        try (Guard writing =
                Guard.tryAcquire(guard).orElseThrow(() -> new IOException("another process is writing the snapshot"))) {
            held = null;
            hide(version());
            hide(0);
            Disk.syncFolder(folder);
            change.run();
        } finally {
            turn.unlock();
        }
    }

    /** Brings the snapshot up to a version, if that is still {@code wanted} once no other process can write. */
    void refresh(Snapshot snapshot, Check wanted) throws IOException {
        turn.lock();
        try {
            long version = version();
            boolean done = version > snapshot.version()
                    || (version == snapshot.version() && held != null && held.version() == version);
            if (!done && !rewriteIfFree(snapshot, wanted)) {
                throw new IOException("another process is writing the snapshot");
            }
        } finally {
            turn.unlock();
        }
    }

    private boolean rewriteIfFree(Snapshot snapshot, Check wanted) throws IOException {
        try (Guard writing = Guard.tryAcquire(guard).orElse(null)) {
            if (writing != null && version() <= snapshot.version() && wanted.passes()) {
                rewrite(snapshot);
            }
            return writing != null;
        }
    }

    private void rewrite(Snapshot snapshot) throws IOException {
        long version = version();
        Snapshot before = held != null && held.version() == version ? held : null;
        held = null;
        hide(version);
        if (before == null) {
            WorkingTree.Scan scan = version == 0 ? tree.scan() : tree.scanExpecting(snapshot);
            Inspection inspection = scan.against(snapshot, slot -> true);
            tree.sweep();
            tree.accept(scan, inspection);
            tree.restore(snapshot, inspection.rejected());
        } else {
            tree.write(snapshot, Slot.changedBy(Delta.between(before.graph(), snapshot.graph())));
        }
        tree.metaExtra(Json.object().put(DIGEST, tree.seen().digest()));
        tree.write(snapshot, List.of(Slot.META));
        tree.sync();
        Path target = folder.resolve(String.valueOf(snapshot.version()));
        Files.move(tree.folder(), target, ATOMIC_MOVE);
        tree.movedTo(target);
        Disk.syncFolder(folder);
        held = snapshot;
        seal.write(tree.seen());
    }

    /** Leaves only the unfinished folder, made of the newest snapshot if there is one. */
    private void hide(long version) throws IOException {
        if (!Files.isDirectory(folder)) {
            // Not created with its parents: that would bring back a graph that was purged meanwhile.
            Files.createDirectory(folder);
            Disk.syncFolder(dataset);
        }
        Path unfinished = folder.resolve(UNFINISHED);
        for (String name : Disk.names(folder)) {
            if (name.equals(UNFINISHED)
                    || (name.matches("\\d+") && !name.equals(String.valueOf(version)))
                    || name.equals("0")) {
                Disk.deleteTree(folder.resolve(name));
            }
        }
        if (version > 0) {
            Files.move(folder.resolve(String.valueOf(version)), unfinished, ATOMIC_MOVE);
            Disk.syncFolder(folder);
        } else {
            Files.createDirectory(unfinished);
            tree = treeAt(UNFINISHED);
        }
        tree.movedTo(unfinished);
    }
}
