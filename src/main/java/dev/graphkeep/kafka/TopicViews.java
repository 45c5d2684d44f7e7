package dev.graphkeep.kafka;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.document.TooLargeException;
import dev.graphkeep.graph.EdgeIdMismatchException;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.Node;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.routing.RoutingView;
import dev.graphkeep.routing.Views;
import dev.graphkeep.template.Registry;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.logging.Logger;
import java.util.stream.Stream;

/**
 * Routing views built from {@code graph-updates}, for a server with no store. One thread reads; any may use the views.
 */
public final class TopicViews implements Views, AutoCloseable {
    private static final Logger LOG = Logger.getLogger(TopicViews.class.getName());

    private final UpdatesTopic topic;
    private final TopicAdmin topics;
    private final Predicate<String> served;
    private final Supplier<Registry> registry;
    private final Map<GraphKey, RoutingView> views = new ConcurrentHashMap<>();
    private final Map<GraphKey, Activation> seen = new HashMap<>();
    private final Map<GraphKey, Map<String, byte[]>> parts = new HashMap<>();

    /** The updates whose parts have not all come, or do not match. */
    private final Map<GraphKey, UpdatesTopic.Item> incomplete = new HashMap<>();

    /** The graphs that have a view, although the topic no longer holds them. */
    private final Set<GraphKey> unconfirmed = new HashSet<>();

    /** Of a cluster that is not {@code served}, only nodes' topics are kept, for the edges that lead there. */
    public TopicViews(Broker broker, Predicate<String> served, Supplier<Registry> registry) {
        this.topic = new UpdatesTopic(broker, this::take, this::restart);
        this.topics = broker.topics();
        this.served = served;
        this.registry = registry;
    }

    /** Reads all that has been published up to now. */
    public void catchUp() {
        topic.catchUp();
        topics.note(topic.name() + " contents", problem().map(text -> topic.name() + text));
    }

    private Optional<String> problem() {
        if (topic.hasUnmendedLoss()) {
            return Optional.of(" has lost records, and no store has published since");
        }
        if (!unconfirmed.isEmpty()) {
            return Optional.of(" no longer holds " + unconfirmed.size() + " of the graphs that this engine routes by");
        }
        return Optional.of(" lacks parts of " + incomplete.size() + " of its updates")
                .filter(text -> !incomplete.isEmpty());
    }

    /** Catches up, and says whether hops can be taken. While all graphs are lost, they would only be dead letters. */
    boolean catchUpToStart() {
        catchUp();
        return !views.isEmpty() || !topic.hasUnmendedLoss();
    }

    /** The views stay, since hops are better routed by the last known graph than not at all. */
    private void restart() {
        unconfirmed.addAll(views.keySet());
        seen.clear();
        parts.clear();
        incomplete.clear();
    }

    private void take(UpdatesTopic.Item item) {
        if (item.part().isEmpty()) {
            update(item);
            return;
        }
        parts.computeIfAbsent(item.graph(), none -> new HashMap<>())
                .compute(item.part(), (name, old) -> item.record().value());
        // Where two servers published one update, compaction may leave a part after it.
        Optional.ofNullable(incomplete.get(item.graph())).ifPresent(this::update);
    }

    private void update(UpdatesTopic.Item item) {
        GraphKey key = item.graph();
        byte[] value = item.record().value();
        Activation activation = Activation.read(item.record().headers()).orElse(null);
        Activation before = seen.get(key);
        if (activation != null && before != null && !activation.supersedes(before)) {
            return;
        }
        try {
            if (value == null) {
                if (item.record().headers().lastHeader(UpdatesTopic.REWIND) == null) {
                    views.remove(key);
                }
            } else if (activation == null) {
                throw new DocumentException("it has no activation headers");
            } else {
                Optional<SnapshotParts> cut = SnapshotParts.of(activation, value);
                byte[] whole = cut.isEmpty()
                        ? value
                        : cut.get().join(parts.getOrDefault(key, Map.of())).orElse(null);
                if (whole == null) {
                    incomplete.put(key, item);
                    return;
                }
                views.put(key, compile(key, Fields.of(Syntax.JSON.read(whole))));
            }
            seen.compute(key, (same, old) -> activation);
            incomplete.remove(key);
            unconfirmed.remove(key);
        } catch (DocumentException
                | TooLargeException
                | UncheckedIOException
                | InvalidGraphException
                | EdgeIdMismatchException e) {
            LOG.warning("Ignoring the malformed update of graph " + key + " at offset "
                    + item.record().offset() + "; the last good one stays");
        }
    }

    private RoutingView compile(GraphKey key, Fields update) {
        Fields document = update.object("snapshot");
        Graph graph = GraphDocument.readStored(document.json(), key.id());
        Instant time = Timestamps.parse(document.text("updatedAt")).orElse(Instant.EPOCH);
        if (served.test(graph.properties().clusterId())) {
            return new RoutingView(
                    key, new Snapshot(document.count("version"), time, graph), registry.get()::withoutUnknownKeys);
        }
        for (String edge : graph.edges().keySet()) {
            graph = graph.withEdge(edge, null);
        }
        return new RoutingView(
                key,
                new Snapshot(document.count("version"), time, graph),
                node -> Node.read(Json.shallowCopy(node.json()).retain("id", "template"), ""));
    }

    @Override
    public Optional<RoutingView> of(GraphKey key) {
        return Optional.ofNullable(views.get(key));
    }

    @Override
    public Stream<RoutingView> inCluster(String account, String cluster) {
        return views.values().stream()
                .filter(view ->
                        view.key().account().equals(account) && view.cluster().equals(cluster))
                .sorted(Comparator.comparing(view -> view.key().id()));
    }

    @Override
    public void close() {
        topic.close();
    }
}
