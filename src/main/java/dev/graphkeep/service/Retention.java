package dev.graphkeep.service;

import dev.graphkeep.document.Json;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.VersionRef;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import dev.graphkeep.store.StoreException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.logging.Logger;

/**
 * Prunes old versions. The head, the active version, tagged ones and what a fork needs for its next merge are always
 * kept.
 */
public final class Retention {
    private static final Logger LOG = Logger.getLogger(Retention.class.getName());

    private final GraphStore store;
    private final Policy policy;
    private final Duration lockTimeout;

    /**
     * What to keep. A version stays if either rule keeps it, and with neither set all stay.
     *
     * @param versions how many of the newest, or 0
     * @param age how far back, or zero
     * @param every how often pruning runs by itself
     */
    public record Policy(int versions, Duration age, Duration every) {
        public boolean isOn() {
            return versions > 0 || !age.isZero();
        }
    }

    public Retention(GraphStore store, Policy policy, Duration lockTimeout) {
        this.store = store;
        this.policy = policy;
        this.lockTimeout = lockTimeout;
    }

    /** Prunes an account's graphs, and returns how many versions went from each that lost any. */
    public Map<String, Integer> prune(String account, Instant now) {
        return prune(account, now, Audit.Who.server("retention"));
    }

    /** The same, at someone's request. */
    public Map<String, Integer> prune(String account, Instant now, Audit.Who who) {
        Map<String, Integer> pruned = new TreeMap<>();
        List<Listed> graphs = policy.isOn() && store.canPrune()
                ? store.list(account, "", listed -> true, Integer.MAX_VALUE)
                : List.of();
        Optional<Listed> unknown =
                graphs.stream().filter(listed -> listed.problem() != null).findAny();
        if (unknown.isPresent()) {
            LOG.warning("Nothing is pruned while graph " + unknown.get().key()
                    + " cannot be opened, since it may be a fork");
            return pruned;
        }
        Map<GraphKey, Set<Long>> needed = neededByForks(graphs);
        for (Listed graph : graphs) {
            try {
                int count = graph.position().version() <= policy.versions()
                        ? 0
                        : prune(graph, needed.getOrDefault(graph.key(), Set.of()), now, who);
                if (count > 0) {
                    pruned.put(graph.key().id(), count);
                }
            } catch (StoreException.LockTimeout | StoreException.Stale | HistoryException e) {
                LOG.warning("Graph " + graph.key() + " is left for the next pruning: " + e.getMessage());
            }
        }
        return pruned;
    }

    private Map<GraphKey, Set<Long>> neededByForks(List<Listed> graphs) {
        Map<GraphKey, Set<Long>> needed = new HashMap<>();
        BiConsumer<GraphKey, Long> need = (key, version) ->
                needed.computeIfAbsent(key, none -> new HashSet<>()).add(version);
        for (Listed fork : graphs) {
            VersionRef base = fork.standing().forkedFrom();
            if (base != null) {
                GraphKey parent = fork.key().sibling(base.graph());
                Lineage.Ancestor ancestor = new Lineage(store).ancestor(fork.key(), base);
                need.accept(parent, base.version());
                need.accept(ancestor.graph(), ancestor.version());
                need.accept(ancestor.graph().equals(parent) ? fork.key() : parent, ancestor.recordedAt());
            }
        }
        return needed;
    }

    private int prune(Listed graph, Set<Long> needed, Instant now, Audit.Who who) {
        long oldest = Long.MAX_VALUE;
        int recent = 0;
        int going = 0;
        Set<Long> spared = new HashSet<>();
        Set<Long> kept = graph.standing().keptVersions();
        for (Iterator<Entry> entries = store.newestFirst(graph.key()).iterator(); entries.hasNext(); ) {
            Entry entry = entries.next();
            boolean young = !policy.age().isZero() && entry.byline().time().isAfter(now.minus(policy.age()));
            if (going == 0 && spared.isEmpty() && (recent < Math.max(1, policy.versions()) || young)) {
                oldest = entry.version();
                recent++;
            } else if (needed.contains(entry.version()) || kept.contains(entry.version())) {
                spared.add(entry.version());
            } else {
                going++;
            }
        }
        if (going > 0) {
            long before = oldest;
            new Audit(store)
                    .recording(
                            Audit.Action.PRUNED,
                            graph.key(),
                            who,
                            Json.object().put("count", going).put("before", before),
                            () -> {
                                store.prune(graph.key(), before, spared, Deadline.in(lockTimeout));
                                return before;
                            });
        }
        return going;
    }
}
