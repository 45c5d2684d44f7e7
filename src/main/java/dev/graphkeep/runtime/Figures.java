package dev.graphkeep.runtime;

import dev.graphkeep.follow.Following;
import dev.graphkeep.service.Activity;
import dev.graphkeep.setup.Graphkeep;
import java.util.Map;
import java.util.stream.Collectors;

/** The figures, read from a running Graphkeep. */
final class Figures implements GraphkeepMXBean {
    private final Graphkeep graphkeep;

    Figures(Graphkeep graphkeep) {
        this.graphkeep = graphkeep;
    }

    private long count(Activity.Outcome outcome) {
        return graphkeep.saves().activity().count(outcome);
    }

    @Override
    public String getStore() {
        return graphkeep.settings().store().name();
    }

    @Override
    public String getLocation() {
        return graphkeep.settings().engine().hasStore()
                ? graphkeep.settings().store().location()
                : "";
    }

    @Override
    public long getSaves() {
        return count(Activity.Outcome.SAVED);
    }

    @Override
    public long getConflicts() {
        return count(Activity.Outcome.CONFLICT);
    }

    @Override
    public long getLockWaits() {
        return graphkeep.saves().activity().lockWaits();
    }

    @Override
    public long getLockTimeouts() {
        return count(Activity.Outcome.LOCK_TIMEOUT);
    }

    @Override
    public long getFailedSaves() {
        return count(Activity.Outcome.FAILED);
    }

    @Override
    public int getSubscribers() {
        return graphkeep.feed().subscribers(key -> true);
    }

    @Override
    public int getDamagedGraphs() {
        return graphkeep.store().condition().damage().size();
    }

    @Override
    public long getRecoveries() {
        return graphkeep.store().condition().recoveryCount();
    }

    @Override
    public Map<String, Long> getFollowerLag() {
        return graphkeep.followers().stream()
                .map(Following::status)
                .collect(Collectors.toMap(
                        Following.Status::name, status -> status.lag().toMillis()));
    }

    @Override
    public void flush() {
        graphkeep.flush();
    }
}
