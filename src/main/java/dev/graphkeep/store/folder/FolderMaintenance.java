package dev.graphkeep.store.folder;

import dev.graphkeep.document.Text;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;

/** The work on a graph's folder that no request drives: looking for edits, and making the tree durable. */
final class FolderMaintenance {
    private static final Logger LOG = Logger.getLogger(FolderMaintenance.class.getName());

    /** How long the watcher waits for a lock. It serves every graph, and is back soon anyway. */
    private static final Duration GLANCE = Duration.ofMillis(100);

    private final GraphFolder parts;
    private final Ledger ledger;
    private final WorkingTree tree;
    private final GraphState state;
    private final LockedFolder locks;
    private final TreeRecovery recovery;
    private final SyncSchedule schedule;
    private final ReentrantLock settling = new ReentrantLock();

    FolderMaintenance(GraphFolder parts, LockedFolder locks, TreeRecovery recovery, SyncSchedule schedule) {
        this.parts = parts;
        this.ledger = parts.ledger();
        this.tree = parts.tree();
        this.state = parts.state();
        this.locks = locks;
        this.recovery = recovery;
        this.schedule = schedule;
    }

    /** Runs work while no syncing is under way. */
    <T> T paused(Deadline deadline, Supplier<T> work) {
        return deadline.locking(settling, "background writing", work);
    }

    /** Looks for hand edits and other writers' commits. An edit is taken once it has stopped changing. */
    void watch() {
        if (parts.readOnly()) {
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
            locks.locked(LockedFolder.Purpose.READ, briefly.get(), () -> true);
        }
        Set<String> suspects = state.isRecovered() ? tree.suspects() : Set.of();
        boolean edited = schedule.isQuiet(
                suspects.isEmpty()
                        ? Map.of()
                        : locks.inProcess(briefly.get(), "a save", () -> tree.differing(suspects)));
        if ((edited || ledger.hasLostCommits(false))
                && locks.locked(LockedFolder.Purpose.READ, briefly.get(), this::takeEdits)) {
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
            settleInTurn(locks::patience);
        } finally {
            settling.unlock();
        }
    }

    /** The same, within a deadline. */
    void settle(Deadline deadline) {
        paused(deadline, () -> settleInTurn(() -> deadline));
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
        Optional<Head> head = locks.locked(LockedFolder.Purpose.READ, deadline.get(), () -> {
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
            locks.locked(LockedFolder.Purpose.WRITE, deadline.get(), () -> {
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

    private boolean inBackground(String purpose, Dataset.Work<Boolean> work) {
        try {
            return work.run();
        } catch (IOException | RuntimeException e) {
            boolean known = e instanceof StoreException.Refused || e instanceof HistoryException;
            LOG.log(
                    schedule.failed() && !known ? Level.WARNING : Level.FINE,
                    Text.oneLine("Graph " + parts.key() + " could not " + purpose + ", and will try again: " + e));
            return false;
        }
    }
}
