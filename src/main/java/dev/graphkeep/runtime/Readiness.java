package dev.graphkeep.runtime;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.setup.AccessSettings;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.Condition;
import dev.graphkeep.store.RecoveryReport;
import dev.graphkeep.store.StoreException;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.HealthCheckResponseBuilder;

/** Ready while the active dataset can be read. Damage that a last good version covers is named, and is no reason to be down. */
@org.eclipse.microprofile.health.Readiness
@ApplicationScoped
public class Readiness implements HealthCheck {
    private static final int GRAPHS_NAMED = 10;

    @Inject
    private Graphkeep graphkeep;

    @Override
    public HealthCheckResponse call() {
        HealthCheckResponseBuilder response = HealthCheckResponse.named("graphkeep-store")
                .withData("store", graphkeep.settings().store().name());
        try {
            graphkeep.store().head(graphkeep.activeDataset().of(GraphKey.DEFAULT_ACCOUNT));
            response.up();
        } catch (StoreException | HistoryException e) {
            response.down().withData("cause", e.getMessage());
        }
        Condition condition = graphkeep.store().condition();
        if (graphkeep.settings().access().mode() == AccessSettings.Mode.JWT) {
            // Health needs no token, so it must not name any account's graphs.
            return response.withData("damaged graphs", condition.damage().size())
                    .withData("recoveries", condition.recoveries().size())
                    .build();
        }
        condition.damage().entrySet().stream()
                .limit(GRAPHS_NAMED)
                .forEach(damage ->
                        response.withData("damage " + damage.getKey(), RecoveryReport.abridge(damage.getValue())));
        condition.recoveries().stream()
                .findFirst()
                .ifPresent(report -> response.withData("last recovery", report.describe()));
        graphkeep.templateProblem().ifPresent(problem -> response.withData("templates", problem));
        return response.build();
    }
}
