package dev.graphkeep.runtime;

import dev.graphkeep.follow.Following;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.kafka.Engine;
import dev.graphkeep.routing.Topics;
import dev.graphkeep.setup.DeploymentSettings;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.Condition;
import dev.graphkeep.store.RecoveryReport;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Inject;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.HealthCheckResponseBuilder;
import org.eclipse.microprofile.health.Liveness;
import org.eclipse.microprofile.health.Readiness;
import org.eclipse.microprofile.health.Startup;

/**
 * The health checks. One that is down says why in {@code cause}. Damage that a last good version covers, and a failing
 * follower, are named but are no reason to be down, since graphs are still served.
 */
@ApplicationScoped
public class Health {
    private static final int GRAPHS_NAMED = 10;

    /** Long enough for the largest graph to load. */
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(10);

    @Inject
    private Graphkeep graphkeep;

    @Inject
    private DeploymentSettings deployment;

    @Produces
    @Startup
    HealthCheck startup() {
        return () -> upUnless("graphkeep-started", catchingUp()).build();
    }

    @Produces
    @Liveness
    HealthCheck liveness() {
        return () -> upUnless(
                        "graphkeep-live",
                        Optional.of(graphkeep.sinceMaintenance())
                                .filter(pause -> pause.compareTo(LONGEST_PAUSE) > 0)
                                .map(pause -> "Background work has not run for " + pause.toMinutes() + " minutes"))
                .build();
    }

    @Produces
    @Readiness
    HealthCheck readiness() {
        return () -> {
            HealthCheckResponseBuilder response = upUnless(
                            "graphkeep-ready", catchingUp().or(this::storeProblem))
                    .withData(
                            "store",
                            graphkeep.settings().engine().hasStore()
                                    ? graphkeep.settings().store().name()
                                    : "none");
            describe(response);
            return response.build();
        };
    }

    private HealthCheckResponseBuilder upUnless(String name, Optional<String> cause) {
        HealthCheckResponseBuilder response = HealthCheckResponse.named(
                        deployment.hasOwn() ? name + ":" + deployment.name() : name)
                .status(cause.isEmpty())
                .withData("deployment", deployment.name());
        return cause.map(text -> response.withData("cause", text)).orElse(response);
    }

    private Optional<String> catchingUp() {
        return graphkeep.routing().isReady()
                ? Optional.empty()
                : Optional.of("The engine has not read " + Topics.UPDATES
                        + " to its end yet, or waits for a store to fill it again");
    }

    private Optional<String> storeProblem() {
        return graphkeep.storeProblem(GraphKey.DEFAULT_ACCOUNT);
    }

    private void describe(HealthCheckResponseBuilder response) {
        // Health needs no token, so where others do it must not name any account's graphs.
        boolean open = !graphkeep.settings().access().needsTokens();
        Condition condition = graphkeep.store().condition();
        response.withData("damaged graphs", condition.damage().size())
                .withData("recoveries", condition.recoveryCount());
        condition.damage().entrySet().stream()
                .limit(open ? GRAPHS_NAMED : 0)
                .forEach(damage ->
                        response.withData("damage " + damage.getKey(), RecoveryReport.abridge(damage.getValue())));
        condition.recoveries().stream()
                .limit(open ? 1 : 0)
                .forEach(report -> response.withData("last recovery", report.describe()));
        graphkeep.providerProblem().ifPresent(problem -> response.withData("identity provider", problem));
        graphkeep.templateProblem().ifPresent(problem -> response.withData("templates", problem));
        graphkeep
                .routing()
                .engine()
                .flatMap(Engine::error)
                .ifPresent(error -> response.withData("engine", open ? error : "it is failing; the log has the cause"));
        List<String> topics = graphkeep.routing().topicProblems();
        if (!topics.isEmpty()) {
            response.withData("topics", String.join("; ", topics));
        }
        graphkeep
                .remotes()
                .forEach(remote -> response.withData(
                        "remote " + remote.settings().name(), remote.status().describe(open)));
        for (Following following : graphkeep.followers()) {
            Following.Status status = following.status(key -> open);
            response.withData(
                    status.name(),
                    status.lag().toMillis() + " ms behind"
                            + (status.error() == null ? "" : ", failing: " + status.error()));
        }
    }
}
