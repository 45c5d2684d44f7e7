package dev.graphkeep.kafka;

import dev.graphkeep.document.Text;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.routing.Router;
import dev.graphkeep.store.StoreException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Takes hops from {@code graph-hops} and forwards them. Offsets are committed only after delivery, so none is lost. */
public final class Engine {
    private static final Logger LOG = Logger.getLogger(Engine.class.getName());

    private static final Duration PAUSE = Duration.ofMillis(500);

    private final HopsTopic hops;
    private final Forwarder forwarder;
    private final Optional<TopicViews> updates;

    private final Executor executor;
    private final Semaphore idle = new Semaphore(1);
    private volatile boolean stopped;
    private volatile boolean caughtUp;
    private volatile @Nullable String error;

    /**
     * Engines that serve the same clusters share a consumer group, and each group passes over the others' hops.
     *
     * @param updates the router's views, if they come from the topic and so must be kept up here
     * @param clusters those to serve, or none for all
     */
    public Engine(Broker broker, Router router, Optional<TopicViews> updates, Set<String> clusters, Executor executor) {

        this.forwarder = new Forwarder(
                broker, router, cluster -> clusters.isEmpty() || clusters.contains(cluster), new DeliveryFailures());
        this.updates = updates;
        this.hops = new HopsTopic(
                broker,
                broker.group()
                        + clusters.stream()
                                .sorted()
                                .map(cluster -> "." + cluster)
                                .collect(Collectors.joining()));
        this.executor = executor;
    }

    /** Whether it has read the updates topic to its end at least once, and so takes hops. */
    public boolean isCaughtUp() {
        return caughtUp;
    }

    /** Why the engine is stuck, or hops cannot be delivered. It is cleared only by a delivery that works. */
    public Optional<String> error() {
        return error(key -> true);
    }

    /** The same, naming a topic only if its graph is one that the asker may see. */
    public Optional<String> error(Predicate<GraphKey> visible) {
        return Optional.ofNullable(error).or(() -> forwarder.failures().error(visible));
    }

    /** Starts the engine, or starts it again after a failure. To be called regularly. */
    public void keepRunning() {
        if (!stopped && idle.tryAcquire()) {
            executor.execute(() -> {
                try {
                    run();
                } catch (RuntimeException e) {
                    failed(e);
                } finally {
                    idle.release();
                }
            });
        }
    }

    /** After a failure a new consumer starts from the committed offsets, and so reads an unfinished batch again. */
    private void run() {
        try (hops) {
            while (!stopped) {
                hops.check();
                if (!caughtUp && !updates.map(TopicViews::catchUpToStart).orElse(true)) {
                    error = null;
                    LockSupport.parkNanos(PAUSE.toNanos());
                    continue;
                }
                caughtUp = true;
                List<ConsumerRecord<byte[], byte[]>> batch = hops.poll();
                Forwarder.Batch work = forwarder.new Batch(batch);
                // After the poll, so that a hop is never routed by a graph older than one published before it.
                if (!persist(() -> updates.ifPresent(TopicViews::catchUp)) || !persist(work::finish)) {
                    return;
                }
                hops.commit(batch);
                error = null;
            }
        }
    }

    /** Repeats a step while the cluster or the store is away. Returns false if the engine was stopped first. */
    private boolean persist(Runnable step) {
        while (true) {
            try {
                step.run();
                return true;
            } catch (KafkaException | StoreException e) {
                failed(e);
                if (stopped || Thread.currentThread().isInterrupted()) {
                    return false;
                }
                LockSupport.parkNanos(PAUSE.toNanos());
            }
        }
    }

    private void failed(RuntimeException cause) {
        LOG.log(
                error == null && !stopped ? Level.WARNING : Level.FINE,
                "The engine is failing, and will try again: " + Text.oneLine(String.valueOf(cause.getMessage())));
        error = String.valueOf(cause.getMessage());
    }

    /** Lets the batch in hand finish. */
    public void stop() {
        if (stopped) {
            return;
        }
        stopped = true;
        try {
            if (idle.tryAcquire(10, TimeUnit.SECONDS)) {
                updates.ifPresent(TopicViews::close);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
