package dev.graphkeep.setup;

import dev.graphkeep.follow.Follower;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.kafka.Broker;
import dev.graphkeep.kafka.Engine;
import dev.graphkeep.kafka.Publisher;
import dev.graphkeep.kafka.Replays;
import dev.graphkeep.kafka.TopicViews;
import dev.graphkeep.routing.Decision;
import dev.graphkeep.routing.Hop;
import dev.graphkeep.routing.Router;
import dev.graphkeep.routing.Topics;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.service.StoreViews;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.template.Registry;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/** Routing as the settings have it: where views come from, and with Kafka, the engine and the publisher. */
public final class Routing implements AutoCloseable {
    private final EngineSettings settings;
    private final Optional<Broker> broker;
    private final Router router;
    private final Optional<Engine> engine;

    Routing(EngineSettings settings, Graphs graphs, Supplier<Registry> registry, Executor engineThread) {
        this.settings = settings;
        this.broker = settings.kafka().isEmpty() ? Optional.empty() : Optional.of(new Broker(settings.kafka()));
        Optional<TopicViews> published = broker.filter(any -> !settings.hasStore())
                .map(kafka -> new TopicViews(kafka, settings::serves, registry));
        this.router = new Router(
                published.isPresent() ? published.get() : new StoreViews(graphs, registry),
                settings.mostHops(),
                broker.map(Broker::topicPrefix).orElse(""));
        this.engine = broker.filter(any -> settings.role() != EngineSettings.Role.STORE)
                .map(kafka -> new Engine(kafka, router, published, settings.clusters(), engineThread));
    }

    /** Where a hop goes by a graph's active version. */
    public Decision route(GraphKey key, Hop hop) {
        if (!isReady()) {
            throw new StoreException.Unavailable("The engine is still reading " + Topics.UPDATES, null);
        }
        return router.route(
                router.views()
                        .of(key)
                        .filter(view -> settings.hasStore() || settings.serves(view.cluster()))
                        .orElseThrow(
                                () -> new HistoryException.NotFound("There is no active graph \"" + key.id() + "\"")),
                hop);
    }

    /** Whether the views can be relied on. */
    public boolean isReady() {
        return settings.hasStore() || engine.orElseThrow().isCaughtUp();
    }

    public Optional<Engine> engine() {
        return engine;
    }

    /** What is wrong with Graphkeep's own Kafka topics and could not be mended. No graph is named. */
    public List<String> topicProblems() {
        return broker.map(Broker::topicProblems).orElse(List.of());
    }

    public Replays replays() {
        return new Replays(broker.orElseThrow(
                () -> new HistoryException.NotFound("Replaying needs Kafka; set GRAPH_KAFKA_BOOTSTRAP_SERVERS")));
    }

    Optional<Follower> publisher(GraphStore store) {
        return broker.filter(any -> settings.hasStore()).map(kafka -> new Publisher(store, kafka));
    }

    /** Throws if one of Kafka's clients rejects its settings. */
    void checkKafkaSettings() {
        broker.flatMap(Broker::settingsProblem).ifPresent(reason -> {
            broker.get().close();
            throw new SettingException("Kafka's client rejects a graph.kafka.* setting: " + reason);
        });
    }

    @Override
    public void close() {
        engine.ifPresent(Engine::stop);
        broker.ifPresent(Broker::close);
    }
}
