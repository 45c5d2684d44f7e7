package dev.graphkeep.store.folder;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.StoreException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/** Runs work on a graph's folder under its locks, once the folder has been checked and the head brought up to date. */
final class LockedFolder {
    private static final Duration RETRY = Duration.ofMillis(10);

    private final GraphKey key;
    private final Path folder;
    private final StoreContext context;
    private final Ledger ledger;
    private final GraphState state;
    private final TreeRecovery recovery;
    private final SyncSchedule schedule;
    private final ReentrantLock turn = new ReentrantLock(true);

    LockedFolder(GraphFolder parts, StoreContext context, TreeRecovery recovery, SyncSchedule schedule) {
        this.key = parts.key();
        this.folder = parts.tree().folder();
        this.context = context;
        this.ledger = parts.ledger();
        this.state = parts.state();
        this.recovery = recovery;
        this.schedule = schedule;
    }

    /** Runs work that need only keep this process's other threads out. */
    <T> T inProcess(Deadline deadline, String awaited, Supplier<T> work) {
        return deadline.locking(turn, awaited, work);
    }

    /** Why the locks are taken. */
    enum Purpose {
        /** A read or background work. A read-only disk is no obstacle, and it waits for other graphs to load. */
        READ,
        /** The read that a save starts with. */
        BEFORE_WRITE,
        WRITE
    }

    /** Another program's lock is waited for with none of ours held, so that reads go on. */
    <T> T writing(Deadline deadline, Dataset.Work<T> work) {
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

    Deadline patience() {
        return Deadline.in(context.options().lockTimeout());
    }

    /** Runs work under the locks, on an up-to-date head.  */
    <T> T locked(Purpose purpose, Deadline deadline, Dataset.Work<T> work) throws IOException {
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

    private <T> T inTurn(Purpose purpose, Deadline deadline, Dataset.Work<T> work) throws IOException {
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
