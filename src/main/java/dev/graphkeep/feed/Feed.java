package dev.graphkeep.feed;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.store.GraphStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Hands each graph's log to its subscribers: in order, with no gaps and no repeats. A save only leaves it a note. */
public final class Feed implements AutoCloseable {
    private static final long RECENT_BYTES = 32L << 20;

    private final GraphStore store;
    private final Executor executor;
    private final Timing timing;
    private final Presence presence;
    private final Map<GraphKey, Channel> channels = new ConcurrentHashMap<>();
    private final Cache<Channel.Cursor, Update> recent = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(RECENT_BYTES)
            .<Channel.Cursor, Update>weigher(
                    (cursor, update) -> 256 + update.data().capacity())
            .expireAfterWrite(Duration.ofMinutes(1))
            .build();

    /**
     * How long things may take.
     *
     * @param heartbeat how long a stream may be silent
     * @param stall how long a subscriber may take nothing before it is dropped
     */
    public record Timing(Duration heartbeat, Duration stall) {}

    public Feed(GraphStore store, Executor executor, Timing timing) {
        this.store = store;
        this.executor = executor;
        this.timing = timing;
        this.presence = new Presence(
                store,
                key -> channel(key).ifPresent(channel -> channel.subscriptions().forEach(Subscription::wake)),
                executor,
                System::nanoTime);
        store.listen(new GraphStore.Listener() {
            @Override
            public void changed(GraphKey key, @Nullable Event event) {
                channel(key).ifPresent(channel -> channel.heard(event));
            }

            @Override
            public void missedSome() {
                presence.askOthers();
            }

            @Override
            public void announced(String message) {
                presence.heard(message);
            }
        });
    }

    private Optional<Channel> channel(GraphKey key) {
        return Optional.ofNullable(channels.get(key));
    }

    public Presence presence() {
        return presence;
    }

    /**
     * Checks that a stream can start, so that a refusal can still be an ordinary error.
     *
     * @param after where the client left off; without it the stream starts now
     * @return where the stream starts
     */
    public Position start(GraphKey key, Optional<Position> after) {
        Head head = store.head(key)
                .filter(found -> after.isPresent() || !found.standing().deleted())
                .orElseThrow(() -> HistoryException.NotFound.graph(key));
        Position start = after.orElse(head.entry().position());
        if (start.isAfter(head.entry().position())) {
            throw new HistoryException.NotFound("Graph \"" + key.id() + "\" has not reached " + start + "; it is at "
                    + head.entry().position());
        }
        store.log(key, start, 1);
        return start;
    }

    /** Subscribes. Nothing is sent until the subscription is first woken. */
    public Subscription subscribe(GraphKey key, Position after, Subscriber subscriber) {
        return subscribe(key, after, subscriber, false);
    }

    /** The same, for a subscriber that may also want to know who is there. */
    public Subscription subscribe(GraphKey key, Position after, Subscriber subscriber, boolean withPresence) {
        List<Subscription> made = new ArrayList<>();
        Channel joined = channels.compute(key, (same, existing) -> {
            Channel channel = existing != null ? existing : new Channel(key, store, recent, executor);
            made.add(new Subscription(
                    channel,
                    after,
                    subscriber,
                    () -> withPresence ? Optional.of(presence.update(key)) : Optional.empty(),
                    timing,
                    executor));
            channel.subscriptions().addAll(made);
            return channel;
        });
        requireNonNull(joined).heard(null);
        return made.get(0);
    }

    /** How many subscribers an account's graphs have. */
    public int subscribers(Predicate<GraphKey> of) {
        return channels.entrySet().stream()
                .filter(each -> of.test(each.getKey()))
                .mapToInt(each -> each.getValue().subscriptions().size())
                .sum();
    }

    /** Looks for other processes' commits, sends heartbeats, and drops the stalled. To be called regularly. */
    public void maintain() {
        presence.expire();
        for (GraphKey key : channels.keySet()) {
            Channel channel = channels.computeIfPresent(
                    key, (same, found) -> found.subscriptions().isEmpty() ? null : found);
            if (channel != null) {
                channel.heard(null);
                channel.subscriptions().forEach(Subscription::wakeIfDue);
            }
        }
    }

    @Override
    public void close() {
        channels.values().forEach(channel -> channel.subscriptions().forEach(Subscription::cancel));
    }
}
