package dev.graphkeep.runtime;

import java.util.Map;

/** Graphkeep's figures, for JMX and the application servers' admin consoles. Counts are since the start. */
public interface GraphkeepMXBean {
    String getStore();

    /** The store's folder or database, or empty if there is no store. */
    default String getLocation() {
        return "";
    }

    long getSaves();

    long getConflicts();

    long getLockWaits();

    long getLockTimeouts();

    long getFailedSaves();

    int getSubscribers();

    int getDamagedGraphs();

    long getRecoveries();

    /** How many milliseconds each follower is behind. */
    Map<String, Long> getFollowerLag();

    /** Finishes all deferred writing. */
    void flush();
}
