package dev.graphkeep.runtime;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.follow.Following;
import dev.graphkeep.remote.Remote;
import dev.graphkeep.service.Activity;
import dev.graphkeep.setup.Graphkeep;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.management.JMException;
import javax.management.ObjectName;
import org.eclipse.microprofile.metrics.Counter;
import org.eclipse.microprofile.metrics.MetricRegistry;
import org.eclipse.microprofile.metrics.Tag;
import org.eclipse.microprofile.metrics.Timer;
import org.jspecify.annotations.Nullable;

/** Publishes the figures as MicroProfile Metrics and as an MBean. No label holds a graph's or an account's name. */
@ApplicationScoped
public class Monitoring {
    private static final Logger LOG = Logger.getLogger(Monitoring.class.getName());

    @Inject
    private Graphkeep graphkeep;

    @Inject
    private MetricRegistry metrics;

    private @Nullable ObjectName registered;

    void start(String application) {
        Figures figures = new Figures(graphkeep);
        Map<Activity.Outcome, Counter> writes = new EnumMap<>(Activity.Outcome.class);
        Arrays.stream(Activity.Outcome.values())
                .forEach(outcome ->
                        writes.put(outcome, metrics.counter("graphkeep.writes", new Tag("outcome", outcome.label()))));
        Timer saving = metrics.timer("graphkeep.save");
        Timer waiting = metrics.timer("graphkeep.lock.wait");
        graphkeep.saves().activity().listen((outcome, took, waited) -> {
            requireNonNull(writes.get(outcome)).inc();
            waiting.update(waited);
            if (outcome == Activity.Outcome.SAVED) {
                saving.update(took);
            }
        });
        metrics.gauge("graphkeep.subscribers", figures::getSubscribers);
        metrics.gauge("graphkeep.damaged.graphs", figures::getDamagedGraphs);
        metrics.gauge("graphkeep.recoveries", figures::getRecoveries);
        graphkeep
                .routing()
                .engine()
                .ifPresent(engine -> metrics.gauge(
                        "graphkeep.engine.failing", () -> engine.error().isPresent() ? 1 : 0));
        if (!graphkeep.settings().engine().kafka().isEmpty()) {
            metrics.gauge(
                    "graphkeep.topic.problems",
                    () -> graphkeep.routing().topicProblems().size());
        }
        for (Following following : graphkeep.followers()) {
            Tag name = new Tag("follower", following.status().name());
            metrics.gauge(
                    "graphkeep.follower.lag.seconds",
                    () -> following.status().lag().toMillis() / 1000.0,
                    name);
            metrics.gauge("graphkeep.follower.failing", () -> following.status().error() == null ? 0 : 1, name);
        }
        for (Remote remote : graphkeep.remotes()) {
            Tag name = new Tag("remote", remote.settings().name());
            metrics.gauge("graphkeep.remote.failing", () -> remote.status().error() == null ? 0 : 1, name);
            metrics.gauge("graphkeep.remote.held.graphs", () -> remote.status().heldCount(), name);
        }
        try {
            registered = ManagementFactory.getPlatformMBeanServer()
                    .registerMBean(
                            figures,
                            new ObjectName("dev.graphkeep:type=Graphkeep,name=" + ObjectName.quote(application)))
                    .getObjectName();
        } catch (JMException e) {
            LOG.warning("The MBean could not be registered: " + e);
        }
    }

    @PreDestroy
    void stop() {
        try {
            if (registered != null) {
                ManagementFactory.getPlatformMBeanServer().unregisterMBean(registered);
            }
        } catch (JMException e) {
            LOG.log(Level.FINE, "The MBean has gone already", e);
        }
    }
}
