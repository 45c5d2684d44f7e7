package dev.graphkeep.kafka;

import dev.graphkeep.document.Text;
import dev.graphkeep.routing.Router;
import dev.graphkeep.routing.Topics;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.jspecify.annotations.Nullable;

/** Takes hops from {@code graph-hops} and forwards them. Offsets are committed only after delivery, so none is lost. */
public final class Engine {
    private static final Logger LOG = Logger.getLogger(Engine.class.getName());

    private final Broker broker;
    private final Forwarder forwarder;
    private final Optional<TopicViews> updates;
    private final String group;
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
        this.broker = broker;
        this.forwarder = new Forwarder(broker, router, cluster -> clusters.isEmpty() || clusters.contains(cluster));
        this.updates = updates;
        this.group = broker.group()
                + clusters.stream().sorted().map(cluster -> "." + cluster).collect(Collectors.joining());
        this.executor = executor;
    }

    /** Whether it has read the updates topic to its end at least once. */
    public boolean isCaughtUp() {
        return caughtUp;
    }

    public Optional<String> error() {
        return Optional.ofNullable(error);
    }

    /** Starts the engine, or starts it again after a failure. To be called regularly. */
    public void keepRunning() {
        if (!stopped && idle.tryAcquire()) {
            executor.execute(() -> {
                try {
                    run();
                } catch (RuntimeException e) {
                    LOG.log(
                            error == null && !stopped ? Level.WARNING : Level.FINE,
                            "The engine is failing, and will try again: "
                                    + Text.oneLine(String.valueOf(e.getMessage())));
                    error = String.valueOf(e.getMessage());
                } finally {
                    idle.release();
                }
            });
        }
    }

    /** After a failure a new consumer starts from the committed offsets, and so reads the unfinished batch again. */
    private void run() {
        broker.ensure(Topics.HOPS);
        KafkaConsumer<byte[], byte[]> hops = broker.consumer(group);
        try {
            hops.subscribe(List.of(Topics.HOPS));
            while (!stopped) {
                ConsumerRecords<byte[], byte[]> batch = hops.poll(Duration.ofMillis(200));
                // After the poll, so that a hop is never routed by a graph older than one published before it.
                updates.ifPresent(TopicViews::catchUp);
                caughtUp = true;
                if (!batch.isEmpty()) {
                    forwarder.forward(batch);
                    hops.commitSync();
                }
                error = null;
            }
        } finally {
            hops.close(CloseOptions.timeout(Duration.ofSeconds(1)));
        }
    }

    /** Lets the batch in hand finish. */
    public void stop() {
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
