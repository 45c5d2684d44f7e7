package dev.graphkeep.feed;

import static java.util.Objects.requireNonNullElse;

import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.store.StoreException;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One subscriber's place in a graph's log. It moves only as fast as the subscriber takes what is sent. */
public final class Subscription {
    private static final Logger LOG = Logger.getLogger(Subscription.class.getName());

    /** After this many updates a subscriber that is catching up lets the others have the thread. */
    private static final int TURN = 100;

    private final Channel channel;
    private final Channel.Epoch epoch;
    private final Subscriber subscriber;
    private final Feed.Timing timing;
    private final SerialTask pump;
    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile long lastSent = System.nanoTime();
    private volatile long lastWoken = System.nanoTime();
    private volatile boolean waiting;
    private final Supplier<Optional<Update>> presence;
    private @Nullable Update presenceSent;
    private final Position start;
    private Position position;
    private boolean ending;

    Subscription(
            Channel channel,
            Position after,
            Subscriber subscriber,
            Supplier<Optional<Update>> presence,
            Feed.Timing timing,
            Executor executor) {
        this.presence = presence;
        this.channel = channel;
        this.epoch = channel.epoch();
        this.start = after;
        this.position = after;
        this.subscriber = subscriber;
        this.timing = timing;
        this.pump = new SerialTask(executor, this::pump);
    }

    /** Says that the subscriber has taken what was sent, and can take more. */
    public void resume() {
        lastWoken = System.nanoTime();
        wake();
    }

    void wake() {
        pump.request();
    }

    void wakeIfDue() {
        if (waiting || System.nanoTime() - lastSent > timing.heartbeat().toNanos()) {
            wake();
        }
    }

    /** Ends the subscription. It may be called from any thread, any number of times. */
    public void cancel() {
        if (closed.compareAndSet(false, true)) {
            channel.subscriptions().remove(this);
            subscriber.close();
        }
    }

    private void pump() {
        try {
            for (int sent = 0; !closed.get() && isReady() && sendNext(); sent++) {
                lastSent = System.nanoTime();
                if (sent == TURN) {
                    wake();
                    return;
                }
            }
        } catch (StoreException e) {
            LOG.log(Level.FINE, "The store is away; the subscriber keeps its place", e);
            waiting = true;
        } catch (IOException | RuntimeException e) {
            LOG.log(Level.FINE, "A subscriber has gone", e);
            cancel();
        }
    }

    private boolean isReady() throws IOException {
        waiting = !subscriber.isReady();
        long now = System.nanoTime();
        if (waiting ? Math.min(now - lastSent, now - lastWoken) > timing.stall().toNanos() : ending) {
            cancel();
        }
        return !waiting && !ending;
    }

    private boolean sendNext() throws IOException {
        Update update = next();
        update = update == null ? changedPresence() : update;
        if (update != null) {
            if (update.isSilent()) {
                subscriber.heartbeat();
            } else {
                subscriber.send(update);
            }
            ending = update.isLast();
            position = requireNonNullElse(update.position(), position);
            return true;
        }
        boolean silent = System.nanoTime() - lastSent > timing.heartbeat().toNanos();
        if (silent) {
            subscriber.heartbeat();
        }
        return silent;
    }

    /** Only the present state is sent, so a slow subscriber has no backlog of it. */
    @SuppressWarnings("ReferenceEquality") // An unchanged state is the same object.
    private @Nullable Update changedPresence() {
        Update now = presence.get().orElse(null);
        if (now == presenceSent) {
            return null;
        }
        presenceSent = now;
        return now;
    }

    private @Nullable Update next() {
        try {
            Update update = channel.after(position);
            Update last = epoch.ending();
            return last != null
                    ? last
                    : update != null && update.isRedactionMissedAt(start) ? Update.historyChanged() : update;
        } catch (HistoryException e) {
            return Update.failure(e);
        }
    }
}
