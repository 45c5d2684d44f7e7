package dev.graphkeep.kafka;

import dev.graphkeep.follow.Follower;
import dev.graphkeep.history.Action;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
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
import java.util.function.Predicate;
import java.util.logging.Logger;

/**
 * Publishes each change of a graph's active version. It keeps no state that matters: it reads what the topic ends with,
 * and publishes until that is what the store says. So it mends an outage, a crash, a restored store, a lost topic and a
 * race between servers alike.
 */
public final class Publisher implements Follower {
    private static final Logger LOG = Logger.getLogger(Publisher.class.getName());

    /** A publisher further behind than this goes straight to the present. */
    private static final int MOST_STEPS = 100;

    /** A graph that keeps changing lets the others have their turn after this many. */
    private static final int MOST_ROUNDS = 3;

    private final GraphStore store;
    private final Broker broker;
    private final UpdatesTopic topic;
    private final UpdateWriter writer;
    private final Ownership ownership;
    private final Map<GraphKey, PublishedGraph> published = new HashMap<>();
    private final Set<GraphKey> unchecked = new HashSet<>();

    /** Those that were published before the topic lost its records. Running engines still have them. */
    private final Set<GraphKey> lost = new HashSet<>();

    private String id = "";
    private boolean allUnchecked;

    public Publisher(GraphStore store, Broker broker) {
        this.store = store;
        this.broker = broker;
        this.topic = new UpdatesTopic(broker, this::note, this::restart);
        this.writer = new UpdateWriter(broker, topic);
        this.ownership = new Ownership(store);
    }

    private void note(UpdatesTopic.Item item) {
        published
                .computeIfAbsent(
                        item.graph(), none -> new PublishedGraph(item.record().partition()))
                .take(item);
        unchecked.add(item.graph());
    }

    private void restart() {
        published.forEach((key, graph) -> {
            if (graph.isLive() && graph.owner().equals(Optional.of(id))) {
                lost.add(key);
            }
        });
        unchecked.addAll(lost);
        published.clear();
        ownership.restart();
        allUnchecked = true;
    }

    @Override
    public String name() {
        return "kafka";
    }

    @Override
    public Set<GraphKey> suspects() {
        id = broker.storeId().orElseGet(store::identity);
        topic.catchUp();
        if (allUnchecked) {
            store.accounts().forEach(account -> unchecked.addAll(store.keys(account)));
            allUnchecked = false;
        }
        return Set.copyOf(unchecked);
    }

    @Override
    public Optional<String> problem(Predicate<GraphKey> visible) {
        return ownership.clash(topic.name(), visible);
    }

    @Override
    public void catchUp(GraphKey key, Optional<Listed> now) {
        if (now.filter(listed ->
                        listed.problem() != null || (listed.outline().isConversation() && !published.containsKey(key)))
                .isPresent()) {
            unchecked.remove(key);
            return;
        }
        id = id.isEmpty() ? broker.storeId().orElseGet(store::identity) : id;
        for (int round = 0; round < MOST_ROUNDS; round++) {
            // The topic is read first, so that the store is never behind what another server on it has published.
            topic.catchUp();
            Optional<Listed> truth = store.find(key);
            if (truth.map(Listed::problem).isPresent()
                    || !publish(key, truth.filter(listed -> !listed.outline().isConversation()))) {
                unchecked.remove(key);
                return;
            }
        }
        unchecked.add(key);
    }

    /** The redacted active versions are published now. Kafka has no way to change a record that it holds. */
    @Override
    public GraphStore.Leftovers redact(Erasure erasure) {
        if (!erasure.dryRun()) {
            erasure.graphs().forEach(key -> catchUp(key, store.find(key)));
        }
        return new GraphStore.Leftovers(
                List.of(),
                List.of("Kafka: earlier records in " + topic.name()
                        + ", until it is compacted; delete that topic to have it published anew at once"));
    }

    /** Returns whether there was anything to write. */
    private boolean publish(GraphKey key, Optional<Listed> truth) {
        PublishedGraph last = Optional.ofNullable(published.get(key))
                .orElseGet(() -> new PublishedGraph(
                        Math.floorMod(Arrays.hashCode(UpdatesTopic.key(key, "")), topic.partitions())));
        boolean clashed = problem(any -> false).isPresent();
        if (!ownership.mayReplace(id, key, last)) {
            if (!clashed) {
                LOG.warning(problem(any -> true).orElseThrow());
            }
            return false;
        }
        UpdateWriter.Address to = new UpdateWriter.Address(id, key, last.partition());
        boolean runs = truth.filter(listed ->
                        !listed.standing().deleted() && listed.standing().activeVersion() > 0)
                .isPresent();
        Optional<Activation> unknown = last.activation().filter(activation -> !ownership.isInLog(key, activation));
        boolean wrote = runs
                ? publishActive(to, last, unknown.isEmpty())
                : publishAbsence(to, last, truth.isPresent(), unknown.isEmpty());
        lost.remove(key);
        if (wrote) {
            unknown.ifPresent(activation -> ownership.overruled(key, activation));
        } else {
            last.staleParts().forEach(part -> writer.removePart(to, part));
        }
        return wrote;
    }

    private boolean publishAbsence(UpdateWriter.Address to, PublishedGraph last, boolean exists, boolean lastIsInLog) {
        boolean halfDone = last.isRewound() && last.owner().equals(Optional.of(id));
        if (!last.isLive() && !halfDone && !lost.contains(to.graph())) {
            return false;
        }
        writer.remove(to, exists && lastIsInLog ? Optional.of(Activation.of(newest(to.graph()))) : Optional.empty());
        return true;
    }

    private boolean publishActive(UpdateWriter.Address to, PublishedGraph last, boolean lastIsInLog) {
        GraphKey key = to.graph();
        Optional<List<Activation>> changes = last.activation()
                .filter(activation -> lastIsInLog)
                .flatMap(activation -> changesSince(key, activation));
        if (changes.isPresent() && !changes.get().isEmpty()) {
            changes.get().forEach(change -> send(to, change));
            return true;
        }
        if (changes.isPresent() && last.isWhole() && last.owner().isPresent() && !topic.hasUnmendedLoss()) {
            return false;
        }
        Activation now = Activation.of(newest(key));
        if (last.lastSeen()
                .filter(before -> !now.supersedes(before) && !now.equals(before))
                .isPresent()) {
            writer.rewind(to);
        }
        send(to, now);
        return true;
    }

    private Entry newest(GraphKey key) {
        return store.head(key)
                .orElseThrow(() -> HistoryException.NotFound.graph(key))
                .entry();
    }

    /** The changes of the active version after a published one, if the entries since are few and still kept. */
    private Optional<List<Activation>> changesSince(GraphKey key, Activation last) {
        try {
            Entry newest = newest(key);
            List<Entry> entries = store.log(key, last.position(), MOST_STEPS).stream()
                    .map(Event::entry)
                    .toList();
            if (!entries.isEmpty()
                    && newest.position().isAfter(entries.get(entries.size() - 1).position())) {
                return Optional.empty();
            }
            List<Activation> changes = new ArrayList<>();
            long version = last.version();
            for (Entry entry : entries) {
                Activation next = Activation.of(entry);
                // One that has been pruned in the meantime was only passed through.
                if ((next.version() != version
                                || Action.REDACTED.equals(entry.byline().action()))
                        && (next.version() == 0
                                || next.version() == newest.standing().activeVersion()
                                || store.entry(key, Position.of(next.version())).isPresent())) {
                    changes.add(next);
                }
                version = next.version();
            }
            return Optional.of(changes);
        } catch (HistoryException e) {
            return Optional.empty();
        }
    }

    private void send(UpdateWriter.Address to, Activation activation) {
        if (activation.version() == 0) {
            writer.remove(to, Optional.of(activation));
        } else {
            writer.update(to, activation, store.read(to.graph(), activation.version()));
        }
    }

    @Override
    public void close() {
        topic.close();
    }
}
