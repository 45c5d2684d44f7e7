package dev.graphkeep.kafka;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.follow.Follower;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.routing.Topics;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.jspecify.annotations.Nullable;

/**
 * Publishes each change of a graph's active version. It keeps no state that matters: it reads what the topic ends with,
 * and publishes until that is what the store says. So it mends an outage, a crash, and a race between servers alike.
 */
public final class Publisher implements Follower {
    /** A publisher further behind than this goes straight to the present. */
    private static final int MOST_STEPS = 100;

    private static final int SMALLEST_PART = 1024;

    private final GraphStore store;
    private final Broker broker;
    private final UpdatesTopic topic;

    /** What the topic ends with for each graph; empty where that is not an update of ours. */
    private final Map<GraphKey, Optional<Activation>> published = new HashMap<>();

    private final Map<GraphKey, Set<String>> parts = new HashMap<>();
    private final Set<GraphKey> unchecked = new HashSet<>();
    private int partBytes = 900_000;

    public Publisher(GraphStore store, Broker broker) {
        this.store = store;
        this.broker = broker;
        this.topic = new UpdatesTopic(broker, this::note);
    }

    private void note(UpdatesTopic.Item item) {
        boolean tombstone = item.record().value() == null;
        if (item.part().isEmpty()) {
            published.compute(
                    item.graph(),
                    (key, old) ->
                            tombstone ? null : Activation.read(item.record().headers()));
            unchecked.add(item.graph());
        } else if (tombstone) {
            parts.getOrDefault(item.graph(), new HashSet<>()).remove(item.part());
        } else {
            parts.computeIfAbsent(item.graph(), none -> new HashSet<>()).add(item.part());
        }
    }

    @Override
    public String name() {
        return "kafka";
    }

    @Override
    public Set<GraphKey> suspects() {
        topic.catchUp();
        return Set.copyOf(unchecked);
    }

    @Override
    public void catchUp(GraphKey key, Optional<Listed> now) {
        for (Optional<Listed> truth = now; !isUninteresting(key, truth); truth = store.find(key)) {
            topic.catchUp();
            List<Activation> due = due(key, truth);
            if (due.isEmpty()) {
                break;
            }
            due.forEach(activation -> publish(key, activation));
        }
        unchecked.remove(key);
        long current = published
                .getOrDefault(key, Optional.empty())
                .map(Activation::counter)
                .orElse(Long.MAX_VALUE);
        // Parts with a higher counter may be another server's, whose update is about to follow.
        parts.getOrDefault(key, Set.of()).stream()
                .filter(part -> !part.matches("#\\d{1,18}#.*") || Long.parseLong(part.split("#", -1)[1]) < current)
                .forEach(part -> Broker.await(broker.send(record(key, part, null))));
    }

    private boolean isUninteresting(GraphKey key, Optional<Listed> truth) {
        return truth.filter(listed ->
                        listed.problem() != null || (listed.outline().isConversation() && !published.containsKey(key)))
                .isPresent();
    }

    private List<Activation> due(GraphKey key, Optional<Listed> truth) {
        Optional<Activation> last = published.getOrDefault(key, Optional.empty());
        Listed listed = truth.filter(found -> !found.outline().isConversation()).orElse(null);
        if (listed == null || listed.standing().deleted() || listed.standing().activeVersion() == 0) {
            return !published.containsKey(key)
                    ? List.of()
                    : List.of(listed == null ? new Activation(0, Timestamps.now(), 0) : Activation.of(newest(key)));
        }
        Optional<List<Entry>> since = last.flatMap(activation -> entriesSince(key, activation));
        if (since.isEmpty()) {
            // After a restore to an earlier point, engines would take the truth for stale unless a tombstone made them
            // forget.
            Activation now = Activation.of(newest(key));
            return last.map(now::supersedes).orElse(true) || last.equals(Optional.of(now))
                    ? List.of(now)
                    : List.of(new Activation(0, Timestamps.now(), 0), now);
        }
        List<Activation> changes = new ArrayList<>();
        long version = last.get().version();
        for (Entry entry : since.get()) {
            if (Activation.of(entry).version() != version) {
                changes.add(Activation.of(entry));
            }
            version = Activation.of(entry).version();
        }
        // One that has been pruned in the meantime was only passed through.
        return changes.stream()
                .filter(change -> change.version() == 0
                        || store.entry(key, Position.of(change.version())).isPresent()
                        || change.version() == listed.standing().activeVersion())
                .toList();
    }

    private Entry newest(GraphKey key) {
        return store.head(key)
                .orElseThrow(() -> HistoryException.NotFound.graph(key))
                .entry();
    }

    /** The entries after a published one, if it is this graph's and they are few. */
    private Optional<List<Entry>> entriesSince(GraphKey key, Activation last) {
        try {
            if (store.entry(key, last.position())
                    .map(Activation::of)
                    .filter(last::equals)
                    .isEmpty()) {
                return Optional.empty();
            }
            Entry newest = newest(key);
            List<Entry> entries = store.log(key, last.position(), MOST_STEPS).stream()
                    .map(Event::entry)
                    .toList();
            return entries.isEmpty()
                            || !newest.position()
                                    .isAfter(entries.get(entries.size() - 1).position())
                    ? Optional.of(entries)
                    : Optional.empty();
        } catch (HistoryException e) {
            return Optional.empty();
        }
    }

    private void publish(GraphKey key, Activation activation) {
        if (activation.version() == 0) {
            ProducerRecord<byte[], byte[]> tombstone = record(key, "", null);
            if (activation.counter() > 0) {
                activation.writeTo(tombstone.headers());
            }
            Broker.await(broker.send(tombstone));
            return;
        }
        ObjectNode update = Json.object()
                .put("account", key.account())
                .put("graph", key.id())
                .put("activation", activation.counter())
                .put("version", activation.version());
        byte[] value = Json.compact(update.deepCopy()
                .set("snapshot", store.read(key, activation.version()).toJson()));
        while (true) {
            try {
                send(
                        key,
                        activation,
                        value.length <= partBytes
                                ? value
                                : Json.compact(update.put("parts", sendParts(key, activation, value))
                                        .put("sha256", Sha256.of(value))));
                return;
            } catch (RecordTooLargeException e) {
                if (partBytes <= SMALLEST_PART) {
                    throw e;
                }
                partBytes = Math.min(partBytes, value.length) / 2;
            }
        }
    }

    private void send(GraphKey key, Activation activation, byte[] value) {
        ProducerRecord<byte[], byte[]> record = record(key, "", value);
        activation.writeTo(record.headers());
        Broker.await(broker.send(record));
    }

    private int sendParts(GraphKey key, Activation activation, byte[] value) {
        int count = (value.length + partBytes - 1) / partBytes;
        for (int i = 0; i < count; i++) {
            Broker.await(broker.send(record(
                    key,
                    UpdatesTopic.part(activation.counter(), i, count),
                    Arrays.copyOfRange(value, i * partBytes, Math.min(value.length, (i + 1) * partBytes)))));
        }
        return count;
    }

    /** A graph's parts go to the partition that its own key does, so that they are read before the update that needs them. */
    private ProducerRecord<byte[], byte[]> record(GraphKey key, String part, byte @Nullable [] value) {
        int partitions = broker.producer().partitionsFor(Topics.UPDATES).size();
        return new ProducerRecord<>(
                Topics.UPDATES,
                Math.floorMod(Arrays.hashCode(UpdatesTopic.key(key, "")), partitions),
                UpdatesTopic.key(key, part),
                value);
    }

    @Override
    public void close() {
        topic.close();
    }
}
