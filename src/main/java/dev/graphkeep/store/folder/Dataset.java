package dev.graphkeep.store.folder;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.Guard;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.ActivePointer;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.Observers;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One graph's folder, with the locking and timing around its saves and recovery. Two of these on one folder behave as
 * two processes do, so dropping one from a cache is always safe.
 */
final class Dataset {
    private static final Logger LOG = Logger.getLogger(Dataset.class.getName());

    /** How long the watcher waits for a lock. It serves every graph, and is back soon anyway. */
    private static final Duration GLANCE = Duration.ofMillis(100);

    private static final Duration RETRY = Duration.ofMillis(10);

    private final GraphKey key;
    private final Path folder;
    private final StoreContext context;
    private final Ledger ledger;
    private final WorkingTree tree;
    private final GraphFolder parts;
    private final GraphState state;
    private final TreeSynchronizer synchronizer;
    private final TreeRecovery recovery;
    private final TreeSaves saves;
    private final ReentrantLock turn = new ReentrantLock(true);
    private final ReentrantLock settling = new ReentrantLock();
    private final SyncSchedule schedule = new SyncSchedule();

    Dataset(GraphKey key, Path folder, StoreContext context) {
        this.key = key;
        this.folder = folder;
        this.context = context;
        this.parts = GraphFolder.at(key, folder, context, context.observers());
        this.ledger = parts.ledger();
        this.tree = parts.tree();
        this.state = parts.state();
        this.synchronizer = new TreeSynchronizer(parts, context.reclaimer());
        this.recovery = new TreeRecovery(parts, new HandEdits(parts, synchronizer));
        this.saves = new TreeSaves(parts, recovery, synchronizer);
    }

    /** Work that may fail on the disk. */
    interface Work<T> {
        T run() throws IOException;
    }

    /** A question about history. */
    interface Query<T> {
        T ask(Head head, Ledger ledger) throws IOException;
    }

    /** Why the locks are taken. */
    private enum Purpose {
        /** A read or background work. A read-only disk is no obstacle, and it waits for other graphs to load. */
        READ,
        /** The read that a save starts with. */
        BEFORE_WRITE,
        WRITE
    }

    SyncSchedule schedule() {
        return schedule;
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
        return current(Purpose.BEFORE_WRITE, deadline);
    }

    /** The head, without counting the graph as in use. */
    Optional<Head> current() {
        return current(Purpose.READ, patience());
    }

    private Optional<Head> current(Purpose purpose, Deadline deadline) {
        return reading(() -> {
            if (context.options().readOnly()) {
                loadOnce(deadline);
            } else if (!state.isReadableWithoutLock(ledger)) {
                locked(purpose, deadline, () -> true);
            }
            return Optional.ofNullable(state.head());
        });
    }

    private void loadOnce(Deadline deadline) {
        deadline.locking(
                turn,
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
        Head head = writing(deadline, () -> saves.append(expected, entry, delta));
        schedule.written();
        if (synchronizer.takeSettleAtOnce()) {
            try {
                settle(deadline);
            } catch (StoreException.LockTimeout e) {
                LOG.log(Level.FINE, "The save is committed, and its files will be synced later", e);
            }
        }
        return head;
    }

    /** Runs {@code erase} if the graph still stands at {@code expected}. */
    void purge(Head expected, Deadline deadline, Work<?> erase) {
        deadline.locking(
                settling,
                "background writing",
                () -> writing(deadline, () -> {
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
        settle(deadline);
        writing(deadline, () -> {
            Head head = Optional.ofNullable(state.head()).orElseThrow(() -> HistoryException.NotFound.graph(key));
            ledger.prune(
                    Math.min(oldest, head.version()),
                    Stream.concat(spared.stream(), Stream.of(head.standing().activeVersion()))
                            .filter(version -> version > 0)
                            .collect(Collectors.toSet()));
            return true;
        });
    }

    /** Checks the folder with a state of its own, and neither writes nor tells anyone. */
    List<String> verify() {
        try {
            GraphFolder own = GraphFolder.at(key, folder, context, new Observers());
            Set<String> findings = new LinkedHashSet<>(loadUntouched(
                    own,
                    new TreeRecovery(own, new HandEdits(own, new TreeSynchronizer(own, context.reclaimer()))),
                    patience()));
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

    /** Looks for hand edits and other writers' commits. An edit is taken once it has stopped changing. */
    void watch() {
        if (context.options().readOnly()) {
            return;
        }
        inBackground("look for edits", () -> {
            try {
                return checkForEdits(() -> Deadline.in(GLANCE));
            } catch (StoreException.LockTimeout e) {
                return false;
            }
        });
    }

    private boolean checkForEdits(Supplier<Deadline> briefly) throws IOException {
        if ((!state.isRecovered() && state.head() != null) || !(state.isExclusive() || ledger.isCurrent())) {
            locked(Purpose.READ, briefly.get(), () -> true);
        }
        Set<String> suspects = state.isRecovered() ? tree.suspects() : Set.of();
        boolean edited = schedule.isQuiet(
                suspects.isEmpty() ? Map.of() : briefly.get().locking(turn, "a save", () -> tree.differing(suspects)));
        if ((edited || ledger.hasLostCommits(false)) && locked(Purpose.READ, briefly.get(), this::takeEdits)) {
            schedule.written();
        }
        return true;
    }

    private boolean takeEdits() throws IOException {
        boolean possible = state.isExclusive() && parts.isFree() && ledger.isCurrent();
        if (possible && ledger.hasLostCommits(true)) {
            state.treeMayLag();
        }
        if (possible) {
            recovery.reconcile(false);
        }
        return possible;
    }

    /** Makes the tree durable. Saves go on meanwhile: the lock is held only to see what to sync and to record it. */
    void settle() {
        settling.lock();
        try {
            settleInTurn(this::patience);
        } finally {
            settling.unlock();
        }
    }

    private void settle(Deadline deadline) {
        deadline.locking(settling, "background writing", () -> settleInTurn(() -> deadline));
    }

    private boolean settleInTurn(Supplier<Deadline> deadline) {
        boolean settled = !schedule.takeUnsettled() || inBackground("sync its files", () -> syncTree(deadline));
        if (!settled) {
            schedule.written();
        }
        return settled;
    }

    private boolean syncTree(Supplier<Deadline> deadline) throws IOException {
        List<String> written = new ArrayList<>();
        Optional<Head> head = locked(Purpose.READ, deadline.get(), () -> {
            boolean ready = state.isExclusive() && ((state.isInStep() && !ledger.hasLostCommits(true)) || takeEdits());
            if (ready) {
                written.addAll(tree.takeUnsynced());
            }
            return Optional.ofNullable(ready ? state.head() : null);
        });
        if (head.isEmpty()) {
            return state.head() == null;
        }
        try {
            tree.sync(written);
            locked(Purpose.WRITE, deadline.get(), () -> {
                parts.markSynced(head.get().version());
                return true;
            });
        } catch (IOException | StoreException e) {
            tree.markSyncFailed(written);
            parts.published().clear();
            throw e;
        }
        ledger.settled(head.get().snapshot());
        return true;
    }

    private boolean inBackground(String purpose, Work<Boolean> work) {
        try {
            return work.run();
        } catch (IOException | RuntimeException e) {
            boolean known = e instanceof StoreException.Refused || e instanceof HistoryException;
            LOG.log(
                    schedule.failed() && !known ? Level.WARNING : Level.FINE,
                    Text.oneLine("Graph " + key + " could not " + purpose + ", and will try again: " + e));
            return false;
        }
    }

    private <T> T reading(Work<T> work) {
        try {
            return work.run();
        } catch (IOException e) {
            throw new StoreException.Unavailable("Graph \"" + key.id() + "\" cannot be read: " + Disk.describe(e), e);
        }
    }

    /** Another program's lock is waited for with none of ours held, so that reads go on. */
    private <T> T writing(Deadline deadline, Work<T> work) {
        while (true) {
            try {
                return locked(Purpose.WRITE, deadline, work);
            } catch (LockHeldException e) {
                if (deadline.remainingNanos() == 0 || Thread.currentThread().isInterrupted()) {
                    throw e.outcome();
                }
                LockSupport.parkNanos(Math.min(deadline.remainingNanos(), RETRY.toNanos()));
            } catch (IOException e) {
                throw context.backend().failure(e);
            }
        }
    }

    private Deadline patience() {
        return Deadline.in(context.options().lockTimeout());
    }

    /** Runs work under the locks, on an up-to-date head.  */
    private <T> T locked(Purpose purpose, Deadline deadline, Work<T> work) throws IOException {
        try {
            return deadline.locking(turn, "another save to this graph", () -> {
                try {
                    return inTurn(purpose, deadline, work);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
        } catch (UncheckedIOException e) {
            throw e.getCause();
        } catch (StoreException.Refused | HistoryException.Unreadable e) {
            context.observers().damaged(key, List.of(String.valueOf(e.getMessage())));
            throw e;
        }
    }

    private <T> T inTurn(Purpose purpose, Deadline deadline, Work<T> work) throws IOException {
        boolean mustWrite = purpose == Purpose.WRITE;
        if (!Files.isDirectory(folder)) {
            state.forget();
            if (mustWrite) {
                throw new StoreException.Stale(key);
            }
            return work.run();
        }
        checkUsable();
        try (GraphLock lock = mustWrite
                ? GraphLock.forWriting(
                        folder, ledger.privateFolder(), context.options().lockStale(), deadline)
                : GraphLock.forReading(
                        folder, ledger.privateFolder(), context.options().lockStale(), deadline)) {
            refresh(lock.mayWrite(), purpose, deadline);
            if (mustWrite || (lock.mayWrite() && state.isRecovered())) {
                state.beginExclusive();
            }
            try {
                return work.run();
            } finally {
                state.endLockedWork();
            }
        }
    }

    /** A folder that is refused is loaded afresh once it is mended. */
    private void checkUsable() throws IOException {
        try {
            if (state.isInStep()) {
                ledger.checkSettings();
            } else {
                ledger.checkUsable();
            }
        } catch (StoreException.Refused e) {
            state.invalidate();
            throw e;
        }
    }

    private void refresh(boolean mayWrite, Purpose purpose, Deadline deadline) throws IOException {
        if (state.head() != null && state.isRecovered() && ledger.isCurrent()) {
            return;
        }
        if (purpose == Purpose.READ) {
            context.loading().acquireUninterruptibly();
        } else {
            deadline.acquire(context.loading(), "other graphs to be loaded");
        }
        state.beginRefresh();
        try {
            if (recovery.refresh(mayWrite, purpose == Purpose.WRITE)) {
                schedule.written();
            } else {
                schedule.failed();
            }
        } finally {
            state.endLockedWork();
            context.loading().release();
        }
    }
}
