package dev.graphkeep.store.folder;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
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
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One graph's folder, with the locking and timing around its {@link TreeSynchronizer}. Two of these on one folder behave as
 * two processes do, so dropping one from a cache is always safe.
 */
final class Dataset {
    private static final Logger LOG = Logger.getLogger(Dataset.class.getName());

    /** How long the watcher waits for a lock. It serves every graph, and is back soon anyway. */
    private static final Duration GLANCE = Duration.ofMillis(100);

    private final GraphKey key;
    private final Path folder;
    private final StoreContext context;
    private final Ledger ledger;
    private final WorkingTree tree;
    private final TreeSynchronizer checkout;
    private final ReentrantLock turn = new ReentrantLock(true);
    private final ReentrantLock settling = new ReentrantLock();
    private final SyncSchedule schedule = new SyncSchedule();

    /** While this process holds the lock no other can append, so the head in memory is current without looking. */
    private volatile boolean exclusive;

    /** While the head is being brought up to date, the ledger may already call itself current. */
    private volatile boolean refreshing;

    Dataset(GraphKey key, Path folder, StoreContext context) {
        this.key = key;
        this.folder = folder;
        this.context = context;
        this.ledger = newLedger();
        this.tree = newTree();
        this.checkout = new TreeSynchronizer(key, ledger, tree, context.observers(), context.reclaimer());
    }

    private Ledger newLedger() {
        return context.backend().ledger(key, folder, context.options());
    }

    private WorkingTree newTree() {
        return new WorkingTree(folder, key.id(), context.backend().syntax());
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

    /** About how many bytes of memory this takes. */
    long weight() {
        Head head = checkout.head();
        return 8192 + (head == null ? 0 : 2 * head.graph().weight());
    }

    Optional<Head> head() {
        schedule.used();
        return current();
    }

    /** The head, for a caller that is only passing by. */
    Optional<Head> current() {
        return reading(() -> {
            if (checkout.head() == null
                    || !(exclusive || ledger.isCurrent())
                    || refreshing
                    || checkout.trust() == TreeSynchronizer.Trust.NONE) {
                locked(false, patience(), () -> true);
            }
            return Optional.ofNullable(checkout.head());
        });
    }

    /** Reads history, as far as the current head. */
    <T> T history(Query<T> query) {
        return reading(() -> query.ask(head().orElseThrow(() -> HistoryException.NotFound.graph(key)), ledger));
    }

    Head append(@Nullable Head expected, Entry entry, Delta delta, Deadline deadline) {
        schedule.used();
        Head head = writing(deadline, () -> checkout.append(expected, entry, delta));
        schedule.written();
        if (checkout.takeSettleAtOnce()) {
            settle();
        }
        return head;
    }

    /** Runs {@code erase} if the graph still stands at {@code expected}. */
    void purge(Head expected, Deadline deadline, Work<?> erase) {
        deadline.locking(
                settling,
                "background writing",
                () -> writing(deadline, () -> {
                    if (!Head.same(checkout.head(), expected)) {
                        throw new StoreException.Stale(key);
                    }
                    erase.run();
                    checkout.forget();
                    return true;
                }));
    }

    /** The tree is settled first, since telling a hand edit from a crash's leavings takes the lines since then. */
    void prune(long oldest, Set<Long> spared, Deadline deadline) {
        settle();
        writing(deadline, () -> {
            Head head = Optional.ofNullable(checkout.head()).orElseThrow(() -> HistoryException.NotFound.graph(key));
            ledger.prune(
                    Math.min(oldest, head.version()),
                    Stream.concat(spared.stream(), Stream.of(head.standing().activeVersion()))
                            .filter(version -> version > 0)
                            .collect(Collectors.toSet()));
            return true;
        });
    }

    /** Checks the folder through a checkout of its own, which writes nothing and tells no one. */
    List<String> verify() {
        try {
            Ledger separate = newLedger();
            separate.checkUsable();
            Set<String> findings = new LinkedHashSet<>();
            try (GraphLock lock = GraphLock.forReading(
                    folder, separate.privateFolder(), context.options().lockStale(), patience())) {
                lock.release();
                findings.addAll(new TreeSynchronizer(key, separate, newTree(), new Observers(), context.reclaimer())
                        .load(Recovery.Mode.CHECK)
                        .findings());
            }
            findings.addAll(separate.verify());
            return List.copyOf(findings);
        } catch (StoreException.Refused | HistoryException e) {
            return List.of(String.valueOf(e.getMessage()));
        } catch (IOException e) {
            return List.of(Disk.describe(e));
        }
    }

    /** Looks for hand edits and other writers' commits. An edit is taken once it has stopped changing. */
    void watch() {
        inBackground("look for edits", () -> {
            try {
                return checkForEdits(() -> Deadline.in(GLANCE));
            } catch (StoreException.LockTimeout e) {
                return false;
            }
        });
    }

    private boolean checkForEdits(Supplier<Deadline> briefly) throws IOException {
        if ((!checkout.isRecovered() && checkout.head() != null) || !(exclusive || ledger.isCurrent())) {
            locked(false, briefly.get(), () -> true);
        }
        Set<String> suspects = checkout.isRecovered() ? tree.suspects() : Set.of();
        boolean edited = schedule.isQuiet(
                suspects.isEmpty() ? Map.of() : briefly.get().locking(turn, "a save", () -> tree.differing(suspects)));
        if (edited && locked(false, briefly.get(), this::takeEdits)) {
            schedule.written();
        }
        return true;
    }

    private boolean takeEdits() throws IOException {
        boolean possible = exclusive && ledger.busy().isEmpty() && !ledger.isBeingChanged() && ledger.isCurrent();
        if (possible) {
            checkout.reconcile(false);
        }
        return possible;
    }

    /** Makes the tree durable. Saves go on meanwhile: the lock is held only to see what to sync and to record it. */
    void settle() {
        settling.lock();
        try {
            if (schedule.takeUnsettled() && !inBackground("sync its files", this::syncTree)) {
                schedule.written();
            }
        } finally {
            settling.unlock();
        }
    }

    private boolean syncTree() throws IOException {
        List<String> written = new ArrayList<>();
        Optional<Head> head = locked(false, patience(), () -> {
            boolean ready = exclusive && (checkout.trust() == TreeSynchronizer.Trust.ALL || takeEdits());
            if (ready) {
                written.addAll(tree.takeUnsynced());
            }
            return Optional.ofNullable(ready ? checkout.head() : null);
        });
        if (head.isEmpty()) {
            return checkout.head() == null;
        }
        try {
            tree.sync(written);
            locked(true, patience(), () -> {
                checkout.markSynced(head.get().version());
                return true;
            });
        } catch (IOException | StoreException e) {
            tree.markSyncFailed(written);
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

    private <T> T writing(Deadline deadline, Work<T> work) {
        try {
            return locked(true, deadline, work);
        } catch (IOException e) {
            throw context.backend().failure(e);
        }
    }

    private Deadline patience() {
        return Deadline.in(context.options().lockTimeout());
    }

    /** Runs work on an up-to-date checkout. For a reader that may be without the right to write. */
    private <T> T locked(boolean mustWrite, Deadline deadline, Work<T> work) throws IOException {
        try {
            return deadline.locking(turn, "another save to this graph", () -> {
                try {
                    return inTurn(mustWrite, deadline, work);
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

    private <T> T inTurn(boolean mustWrite, Deadline deadline, Work<T> work) throws IOException {
        if (!Files.isDirectory(folder)) {
            checkout.forget();
            if (mustWrite) {
                throw new StoreException.Stale(key);
            }
            return work.run();
        }
        if (checkout.trust() != TreeSynchronizer.Trust.ALL) {
            ledger.checkUsable();
        }
        try (GraphLock lock = mustWrite
                ? GraphLock.forWriting(
                        folder, ledger.privateFolder(), context.options().lockStale(), deadline)
                : GraphLock.forReading(
                        folder, ledger.privateFolder(), context.options().lockStale(), deadline)) {
            refresh(lock.mayWrite(), mustWrite);
            exclusive = mustWrite || (lock.mayWrite() && checkout.isRecovered());
            try {
                return work.run();
            } finally {
                exclusive = false;
            }
        }
    }

    private void refresh(boolean mayWrite, boolean mustWrite) throws IOException {
        if (checkout.head() != null && checkout.isRecovered() && ledger.isCurrent()) {
            return;
        }
        refreshing = true;
        context.loading().acquireUninterruptibly();
        try {
            if (checkout.refresh(mayWrite, mustWrite)) {
                schedule.written();
            } else {
                schedule.failed();
            }
        } finally {
            refreshing = false;
            context.loading().release();
        }
    }
}
