package dev.graphkeep.kafka;

import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Timestamps;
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
import java.io.ByteArrayOutputStream;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Routing views built from {@code graph-updates}, for a server with no store. One thread reads; any may use the views. */
public final class TopicViews implements Views, AutoCloseable {
    private static final Logger LOG = Logger.getLogger(TopicViews.class.getName());

    private final UpdatesTopic topic;
    private final Predicate<String> served;
    private final Supplier<Registry> registry;
    private final Map<GraphKey, RoutingView> views = new ConcurrentHashMap<>();
    private final Map<GraphKey, Activation> seen = new HashMap<>();
    private final Map<GraphKey, Map<String, byte[]>> parts = new HashMap<>();

    /** Of a cluster that is not {@code served}, only nodes' topics are kept, for the edges that lead there. */
    public TopicViews(Broker broker, Predicate<String> served, Supplier<Registry> registry) {
        this.topic = new UpdatesTopic(broker, this::take);
        this.served = served;
        this.registry = registry;
    }

    /** Reads all that has been published up to now. */
    public void catchUp() {
        topic.catchUp();
    }

    private void take(UpdatesTopic.Item item) {
        byte[] value = item.record().value();
        if (!item.part().isEmpty()) {
            parts.computeIfAbsent(item.graph(), none -> new HashMap<>()).compute(item.part(), (name, old) -> value);
            return;
        }
        Activation activation = Activation.read(item.record().headers()).orElse(null);
        Activation before = seen.get(item.graph());
        if (activation != null && before != null && !activation.supersedes(before)) {
            return;
        }
        try {
            if (value == null) {
                views.remove(item.graph());
            } else if (activation == null) {
                throw new DocumentException("it has no activation headers");
            } else {
                views.put(item.graph(), compile(item.graph(), whole(item.graph(), activation, value)));
            }
            seen.compute(item.graph(), (key, old) -> activation);
        } catch (DocumentException | InvalidGraphException | EdgeIdMismatchException e) {
            LOG.warning("Ignoring the malformed update of graph " + item.graph() + " at offset "
                    + item.record().offset() + "; the last good one stays");
        }
    }

    private Fields whole(GraphKey key, Activation activation, byte[] value) {
        Fields update = Fields.of(Syntax.JSON.read(value));
        int count = (int) (long) update.optionalCount("parts").orElse(0L);
        if (count == 0) {
            return update;
        }
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        for (int i = 0; i < count; i++) {
            joined.writeBytes(Optional.ofNullable(
                            parts.getOrDefault(key, Map.of()).get(UpdatesTopic.part(activation.counter(), i, count)))
                    .orElseThrow(() -> new DocumentException("a part is missing")));
        }
        if (!Sha256.of(joined.toByteArray()).equals(update.text("sha256"))) {
            throw new DocumentException("its parts do not match its checksum");
        }
        return Fields.of(Syntax.JSON.read(joined.toByteArray()));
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
