package dev.graphkeep.remote;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.feed.SerialTask;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.remote.git.Clone;
import dev.graphkeep.remote.git.Commits;
import dev.graphkeep.remote.git.RemoteException;
import dev.graphkeep.service.Audit;
import dev.graphkeep.service.Saves;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.ReentrantLock;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Keeps one remote in sync, on a thread of its own. No save waits for it. */
public final class Remote implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Remote.class.getName());

    /** How long a requested sync waits for one that is under way. */
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private static final int MOST_RACES = 5;

    private final RemoteSettings settings;
    private final List<RemoteSettings> others;
    private final GraphStore store;
    private final Saves saves;
    private final Duration lockTimeout;
    private final SerialTask task;
    private final ReentrantLock turn = new ReentrantLock(true);
    private final Set<GraphKey> purged = ConcurrentHashMap.newKeySet();
    private @Nullable Clone clone;
    private volatile RemoteStatus status;
    private volatile long nextSync = System.nanoTime();
    private volatile boolean closed;

    /** {@code all} are the server's remotes, this one among them. */
    public Remote(
            RemoteSettings settings,
            List<RemoteSettings> all,
            GraphStore store,
            Saves saves,
            Duration lockTimeout,
            Executor executor) {
        this.settings = settings;
        this.others = all.stream()
                .filter(other -> !other.name().equals(settings.name()))
                .toList();
        this.store = store;
        this.saves = saves;
        this.lockTimeout = lockTimeout;
        this.task = new SerialTask(executor, this::syncIfDue);
        this.status = RemoteStatus.unsynced(settings);
        store.listen(new GraphStore.Listener() {
            @Override
            public void changed(GraphKey key, @Nullable Event event) {}

            @Override
            public void purged(GraphKey key) {
                if (settings.covers(key)) {
                    purged.add(key);
                }
            }
        });
    }

    public RemoteSettings settings() {
        return settings;
    }

    public RemoteStatus status() {
        return status;
    }

    /** Starts a sync if one is due. To be called regularly. */
    public void maintain() {
        if (isDue()) {
            task.request();
        }
    }

    private boolean isDue() {
        return !closed && !settings.every().isZero() && System.nanoTime() - nextSync >= 0;
    }

    private void syncIfDue() {
        try {
            if (isDue()) {
                sync(SyncRequest.PLAIN, Deadline.in(Duration.ZERO), status.held());
            }
        } catch (StoreException | RemoteException e) {
            LOG.log(Level.FINE, "The status says why, unless another sync is under way", e);
        } finally {
            nextSync = System.nanoTime() + settings.every().toNanos();
        }
    }

    /**
     * Syncs now, on the calling thread.
     *
     * @throws RemoteException if the repository cannot be reached, or refuses the push. What was pulled stays pulled.
     */
    public SyncReport sync(SyncRequest request) {
        return sync(request, Deadline.in(PATIENCE), Map.of());
    }

    private SyncReport sync(SyncRequest request, Deadline deadline, Map<String, SyncReport.Held> stillHeld) {
        return deadline.locking(turn, "a sync that is under way", () -> {
            SyncReport report = new SyncReport(settings.name(), request.dryRun());
            try {
                store.bookkeeping()
                        .exclusively(
                                SyncStates.groupOf(settings), deadline, () -> runRounds(request, stillHeld, report));
                update(request, status.after(report));
                return report;
            } catch (StoreException.LockTimeout e) {
                throw e;
            } catch (RuntimeException e) {
                update(
                        request,
                        status.failing(
                                report,
                                e instanceof RemoteException || e instanceof StoreException
                                        ? String.valueOf(e.getMessage())
                                        : "The sync failed unexpectedly; the server's log has the cause"));
                throw e;
            } finally {
                if (!request.dryRun()
                        && (report.changedAnything() || !request.who().equals(SyncRequest.PLAIN.who()))) {
                    new Audit(store).record(Audit.Action.SYNCED, settings.account(), request.who(), report.toAudit());
                }
                if (closed) {
                    discardClone();
                }
            }
        });
    }

    private SyncReport runRounds(SyncRequest request, Map<String, SyncReport.Held> stillHeld, SyncReport report) {
        Set<GraphKey> purgedBefore = Set.copyOf(purged);
        Round.Surroundings surroundings =
                new Round.Surroundings(store, saves, lockTimeout, others, purged, stillHeld, () -> closed);
        try {
            for (int races = 0; races < MOST_RACES; ) {
                Round.Outcome outcome = runRound(surroundings, request, report);
                if (outcome == Round.Outcome.DONE) {
                    purged.removeAll(request.dryRun() ? Set.of() : purgedBefore);
                    return report;
                }
                races += outcome == Round.Outcome.OVERTAKEN ? 1 : 0;
            }
            throw new RemoteException("Others moved " + settings.branch() + " before each of " + MOST_RACES
                    + " pushes; the next sync tries again");
        } catch (IOException e) {
            discardClone();
            throw new RemoteException(
                    "The temporary clone cannot be used, and will be made again: " + Disk.describe(e));
        }
    }

    private Round.Outcome runRound(Round.Surroundings surroundings, SyncRequest request, SyncReport report)
            throws IOException {
        if (clone == null || !clone.isFitForUse()) {
            discardClone();
            clone = new Clone(settings.address(), settings.branch(), settings.timeout());
        }
        Clone.Tip tip = clone.fetch();
        if (!tip.exists() && !settings.pushes() && tip.commit() != null) {
            throw new RemoteException(settings.address().forErrors() + " has no branch " + settings.branch());
        }
        try (Commits commits = new Commits(clone.repository())) {
            return new Round(settings, surroundings, commits, tip, request, report).run(clone);
        }
    }

    private void update(SyncRequest request, RemoteStatus next) {
        if (!request.dryRun()) {
            next.newsSince(status).forEach(line -> LOG.warning("Remote " + settings.name() + " " + line));
            if (status.error() != null && next.error() == null) {
                LOG.info("Remote " + settings.name() + " works again");
            }
            status = next;
        }
    }

    private void discardClone() {
        if (clone != null) {
            clone.close();
            clone = null;
        }
    }

    /** A sync that waits on the network is left behind, since it is as safe to cut off as after a crash. */
    @Override
    public void close() {
        closed = true;
        try {
            Deadline.in(Duration.ofSeconds(2)).locking(turn, "a sync that is under way", () -> {
                discardClone();
                return true;
            });
        } catch (StoreException.LockTimeout e) {
            LOG.log(Level.FINE, "It removes its clone when it ends", e);
        }
    }
}
