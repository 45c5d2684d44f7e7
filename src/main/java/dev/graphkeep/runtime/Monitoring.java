package dev.graphkeep.runtime;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.document.Text;
import dev.graphkeep.follow.Following;
import dev.graphkeep.remote.Remote;
import dev.graphkeep.service.Activity;
import dev.graphkeep.setup.DeploymentSettings;
import dev.graphkeep.setup.Graphkeep;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.eclipse.microprofile.metrics.Counter;
import org.eclipse.microprofile.metrics.Metadata;
import org.eclipse.microprofile.metrics.MetricID;
import org.eclipse.microprofile.metrics.MetricRegistry;
import org.eclipse.microprofile.metrics.MetricUnits;
import org.eclipse.microprofile.metrics.Tag;
import org.eclipse.microprofile.metrics.Timer;
import org.jspecify.annotations.Nullable;

/** Publishes the figures as MicroProfile Metrics and as an MBean. No label holds a graph's or an account's name. */
@ApplicationScoped
public class Monitoring {
    private static final Logger LOG = Logger.getLogger(Monitoring.class.getName());
    private static final String MBEAN = "dev.graphkeep:type=Graphkeep,name=";

    @Inject
    private Graphkeep graphkeep;

    @Inject
    private DeploymentSettings deployment;

    @Inject
    private MetricRegistry metrics;

    private final List<MetricID> published = new ArrayList<>();
    private @Nullable ObjectName registered;

    void start(String application) {
        Figures figures = new Figures(graphkeep);
        countWrites();
        gauge("graphkeep.subscribers", "Open event streams", figures::getSubscribers);
        gauge("graphkeep.damaged.graphs", "Graphs that have damaged files now", figures::getDamagedGraphs);
        gauge("graphkeep.recoveries", "Recoveries from damage since the start", figures::getRecoveries);
        graphkeep
                .routing()
                .engine()
                .ifPresent(engine -> gauge(
                        "graphkeep.engine.failing",
                        "1 while the engine cannot forward hops",
                        () -> engine.error().isPresent() ? 1 : 0));
        if (!graphkeep.settings().engine().kafka().isEmpty()) {
            gauge(
                    "graphkeep.topic.problems",
                    "Things that are wrong with the topics on Kafka",
                    () -> graphkeep.routing().topicProblems().size());
        }
        if (graphkeep.tokens().isPresent()) {
            gauge(
                    "graphkeep.provider.failing",
                    "1 while the identity provider's keys cannot be fetched",
                    () -> graphkeep.providerProblem().isPresent() ? 1 : 0);
        }
        for (Following following : graphkeep.followers()) {
            Tag name = new Tag("follower", following.status().name());
            gauge(
                    "graphkeep.follower.lag.seconds",
                    "How far a follower of the store is behind",
                    () -> following.status().lag().toMillis() / 1000.0,
                    name);
            gauge(
                    "graphkeep.follower.failing",
                    "1 while a follower of the store is failing",
                    () -> following.status().error() == null ? 0 : 1,
                    name);
        }
        for (Remote remote : graphkeep.remotes()) {
            Tag name = new Tag("remote", remote.settings().name());
            gauge(
                    "graphkeep.remote.failing",
                    "1 while the last sync with a Git remote failed",
                    () -> remote.status().error() == null ? 0 : 1,
                    name);
            gauge(
                    "graphkeep.remote.held.graphs",
                    "Graphs that a Git remote holds back",
                    () -> remote.status().heldCount(),
                    name);
        }
        register(figures, application);
    }

    private void countWrites() {
        Map<Activity.Outcome, Counter> writes = new EnumMap<>(Activity.Outcome.class);
        for (Activity.Outcome outcome : Activity.Outcome.values()) {
            writes.put(
                    outcome,
                    metrics.counter(
                            Metadata.builder()
                                    .withName("graphkeep.writes")
                                    .withDescription("Writes, by how they ended")
                                    .build(),
                            labels("graphkeep.writes", new Tag("outcome", outcome.label()))));
        }
        Timer saving = timer("graphkeep.save", "The time of a save, after its body is parsed");
        Timer waiting = timer("graphkeep.lock.wait", "The time that a write waited behind others to its graph");
        graphkeep.saves().activity().listen((outcome, took, waited) -> {
            requireNonNull(writes.get(outcome)).inc();
            waiting.update(waited);
            if (outcome == Activity.Outcome.SAVED) {
                saving.update(took);
            }
        });
    }

    /** Both servers show seconds, but Payara converts them only if it is told that a timer holds nanoseconds. */
    private Timer timer(String name, String help) {
        Timer timer = metrics.timer(
                Metadata.builder()
                        .withName(name)
                        .withDescription(help)
                        .withUnit(MetricUnits.NANOSECONDS)
                        .build(),
                labels(name));
        PayaraTimers.showQuantilesInSeconds(timer);
        return timer;
    }

    private <T extends Number> void gauge(String name, String help, Supplier<T> value, Tag... more) {
        metrics.gauge(Metadata.builder().withName(name).withDescription(help).build(), value, labels(name, more));
    }

    /** A metric's labels, by which it is also noted for its removal. */
    private Tag[] labels(String name, Tag... more) {
        Tag[] all = Stream.concat(Stream.of(new Tag("deployment", deployment.name())), Arrays.stream(more))
                .toArray(Tag[]::new);
        published.add(new MetricID(name, all));
        return all;
    }

    private void register(Figures figures, String application) {
        MBeanServer server = ManagementFactory.getPlatformMBeanServer();
        try {
            Set<ObjectName> others = server.queryNames(new ObjectName(MBEAN + "*"), null);
            registered = server.registerMBean(figures, new ObjectName(MBEAN + ObjectName.quote(application)))
                    .getObjectName();
            for (ObjectName other : others) {
                if (!figures.getLocation().isEmpty()
                        && server.getAttributes(other, new String[] {"Location"}).asList().stream()
                                .anyMatch(found -> figures.getLocation().equals(found.getValue()))) {
                    LOG.warning(Text.oneLine("The deployments " + ObjectName.unquote(other.getKeyProperty("name"))
                            + " and " + application + " share the store at " + figures.getLocation()
                            + ". To give each its own, set " + deployment.propertyFor("graph.data.path")
                            + " or the database"));
                }
            }
        } catch (JMException e) {
            LOG.warning("The MBean could not be registered: " + e);
        }
    }

    /**
     * Payara's registry outlives the application. A gauge left there would show the old one's figures, and keep it in
     * memory.
     */
    @PreDestroy
    void stop() {
        published.forEach(metrics::remove);
        published.clear();
        try {
            if (registered != null) {
                ManagementFactory.getPlatformMBeanServer().unregisterMBean(registered);
                registered = null;
            }
        } catch (JMException e) {
            LOG.log(Level.FINE, "The MBean has gone already", e);
        }
    }
}
