package dev.graphkeep.store.folder;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.Guard;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.ActivePointer;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Observers;
import dev.graphkeep.store.StoreException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One graph's folder, and what can be asked of it. Two of these on one folder behave as
 * two processes do, so dropping one from a cache is always safe.
 */
final class Dataset {
    private static final Logger LOG = Logger.getLogger(Dataset.class.getName());

    private final GraphKey key;
    private final Path folder;
    private final StoreContext context;
    private final Ledger ledger;

    private final GraphFolder parts;
    private final GraphState state;
    private final TreeSynchronizer synchronizer;
    private final TreeRecovery recovery;
    private final TreeSaves saves;
    private final LockedFolder locks;
    private final FolderMaintenance maintenance;
    private final SyncSchedule schedule = new SyncSchedule();

    Dataset(GraphKey key, Path folder, StoreContext context) {
        this.key = key;
        this.folder = folder;
        this.context = context;
        this.parts = GraphFolder.at(key, folder, context, context.observers());
        this.ledger = parts.ledger();

        this.state = parts.state();
        this.synchronizer = new TreeSynchronizer(parts, context.reclaimer());
        this.recovery = new TreeRecovery(parts, new HandEdits(parts, synchronizer));
        this.saves = new TreeSaves(parts, recovery, synchronizer);
        this.locks = new LockedFolder(parts, context, recovery, schedule);
        this.maintenance = new FolderMaintenance(parts, locks, recovery, schedule);
    }

    /** Work that may fail on the disk. */
    interface Work<T> {
        T run() throws IOException;
    }

    /** A question about history. */
    interface Query<T> {
        T ask(Head head, Ledger ledger) throws IOException;
    }

    SyncSchedule schedule() {
        return schedule;
    }

    void watch() {
        maintenance.watch();
    }

    void settle() {
        maintenance.settle();
    }

    /** About how many bytes of memory this takes. */
    long weight() {
        Head head = state.head();
        return 8192 + (head == null ? 0 : 2 * head.graph().weight());
    }

    Optional<Head> head() {
        schedule.used();
        return current();
    }

    /** The head, for a save. */
    Optional<Head> head(Deadline deadline) {
        schedule.used();
        return current(LockedFolder.Purpose.BEFORE_WRITE, deadline);
    }

    /** The head, without counting the graph as in use. */
    Optional<Head> current() {
        return current(LockedFolder.Purpose.READ, locks.patience());
    }

    private Optional<Head> current(LockedFolder.Purpose purpose, Deadline deadline) {
        return reading(() -> {
            if (context.options().readOnly()) {
                loadOnce(deadline);
            } else if (!state.isReadableWithoutLock(ledger)) {
                locks.locked(purpose, deadline, () -> true);
            }
            return Optional.ofNullable(state.head());
        });
    }

    private void loadOnce(Deadline deadline) {
        locks.inProcess(
                deadline,
                "the graph to be loaded",
                () -> reading(() -> {
                    if (!state.isLoaded()) {
                        context.observers().damaged(key, loadUntouched(parts, recovery, deadline));
                    }
                    return true;
                }));
    }

    /** Loads a folder without writing to it, and returns what is wrong with it. */
    private List<String> loadUntouched(GraphFolder graph, TreeRecovery loader, Deadline deadline) throws IOException {
        graph.ledger().checkUsable();
        Optional<Guard> guard = GraphLock.existingGuard(graph.ledger().privateFolder(), deadline);
        try {
            return loader.load(Recovery.Mode.CHECK).findings();
        } finally {
            guard.ifPresent(Guard::close);
        }
    }

    /** See {@link GraphStore#pendingEdits}. */
    Optional<Snapshot> pendingEdits() {
        return head().flatMap(any -> recovery.pendingEdits());
    }

    /** Reads history, as far as the current head. */
    <T> T history(Query<T> query) {
        return reading(() -> query.ask(head().orElseThrow(() -> HistoryException.NotFound.graph(key)), ledger));
    }

    Head append(@Nullable Head expected, Entry entry, Delta delta, Deadline deadline) {
        schedule.used();
        Head head = locks.writing(deadline, () -> saves.append(expected, entry, delta));
        schedule.written();
        if (synchronizer.takeSettleAtOnce()) {
            try {
                maintenance.settle(deadline);
            } catch (StoreException.LockTimeout e) {
                LOG.log(Level.FINE, "The save is committed, and its files will be synced later", e);
            }
        }
        return head;
    }

    /** Runs {@code erase} if the graph still stands at {@code expected}. */
    void purge(Head expected, Deadline deadline, Work<?> erase) {
        maintenance.paused(
                deadline,
                () -> locks.writing(deadline, () -> {
                    if (!Head.same(state.head(), expected)) {
                        throw new StoreException.Stale(key);
                    }
                    List<String> foreign = ForeignContent.in(parts);
                    if (!foreign.isEmpty()) {
                        throw new StoreException.PurgeRefused(key, foreign);
                    }
                    erase.run();
                    state.forget();
                    return true;
                }));
    }

    /** The tree is settled first, since telling a hand edit from a crash's leavings takes the lines since then. */
    void prune(long oldest, Set<Long> spared, Deadline deadline) {
        maintenance.settle(deadline);
        locks.writing(deadline, () -> {
            Head head = Optional.ofNullable(state.head()).orElseThrow(() -> HistoryException.NotFound.graph(key));
            ledger.prune(
                    Math.min(oldest, head.version()),
                    Stream.concat(spared.stream(), head.standing().keptVersions().stream())
                            .filter(version -> version > 0)
                            .collect(Collectors.toSet()));
            return true;
        });
    }

    void redact(Head expected, Redaction redaction, Entry move, Deadline deadline) {
        maintenance.paused(
                deadline,
                () -> locks.writing(deadline, () -> {
                    new FolderRedaction(parts, recovery, redaction).rewrite(expected, move);
                    return true;
                }));
        schedule.written();
    }

    GraphStore.Leftovers redactLeftovers(Redaction redaction, boolean dryRun, Deadline deadline) {
        return maintenance.paused(
                deadline,
                () -> locks.writing(deadline, () -> new FolderRedaction(parts, recovery, redaction).leftovers(dryRun)));
    }

    /** Checks the folder with a state of its own, and neither writes nor tells anyone. */
    List<String> verify() {
        try {
            GraphFolder own = GraphFolder.at(key, folder, context, new Observers());
            Set<String> findings = new LinkedHashSet<>(loadUntouched(
                    own,
                    new TreeRecovery(own, new HandEdits(own, new TreeSynchronizer(own, context.reclaimer()))),
                    locks.patience()));
            findings.addAll(own.ledger().verify());
            Optional.ofNullable(own.state().head())
                    .flatMap(head -> ActivePointer.check(
                            head, version -> reading(() -> own.ledger().read(version))))
                    .ifPresent(findings::add);
            return List.copyOf(findings);
        } catch (StoreException.Refused | HistoryException e) {
            return List.of(String.valueOf(e.getMessage()));
        } catch (IOException e) {
            return List.of(Disk.describe(e));
        }
    }

    private <T> T reading(Work<T> work) {
        try {
            return work.run();
        } catch (IOException e) {
            throw new StoreException.Unavailable("Graph \"" + key.id() + "\" cannot be read: " + Disk.describe(e), e);
        }
    }
}
