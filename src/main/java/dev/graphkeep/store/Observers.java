package dev.graphkeep.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.document.Text;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Redaction;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** What a back end tells the world: changes to its listeners, and damage and recoveries to the log and to health. */
public final class Observers {
    private static final Logger LOG = Logger.getLogger(Observers.class.getName());
    private static final int REPORTS_KEPT = 100;

    private final List<GraphStore.Listener> listeners = new CopyOnWriteArrayList<>();
    private final Map<GraphKey, List<String>> damage = new ConcurrentHashMap<>();
    private final Deque<RecoveryReport> recoveries = new ConcurrentLinkedDeque<>();

    private final AtomicLong recoveryCount = new AtomicLong();

    public void add(GraphStore.Listener listener) {
        listeners.add(listener);
    }

    /** Never throws, since it is called after the commit point. */
    public void changed(GraphKey key, @Nullable Event event) {
        for (GraphStore.Listener listener : listeners) {
            try {
                listener.changed(key, event);
            } catch (RuntimeException e) {
                LOG.log(Level.WARNING, "A listener failed on graph " + key, e);
            }
        }
    }

    public void missedSome() {
        listeners.forEach(GraphStore.Listener::missedSome);
    }

    public void purged(GraphKey key) {
        listeners.forEach(listener -> listener.purged(key));
    }

    public void announced(String message) {
        listeners.forEach(listener -> listener.announced(message));
    }

    public void datasetSwitched() {
        listeners.forEach(GraphStore.Listener::datasetSwitched);
    }

    /** Sets what is wrong with a graph now. The same news is logged once. */
    public void damaged(GraphKey key, List<String> findings) {
        if (findings.isEmpty()) {
            damage.remove(key);
        } else if (!findings.equals(damage.put(key, List.copyOf(findings)))) {
            LOG.warning(Text.oneLine("Graph " + key + " needs attention: " + RecoveryReport.abridge(findings)));
        }
    }

    public void recovered(RecoveryReport report) {
        LOG.warning(report.describe());
        recoveries.addFirst(report);
        recoveryCount.incrementAndGet();
        if (recoveries.size() > REPORTS_KEPT) {
            recoveries.pollLast();
        }
    }

    /** Forgets the reports on a graph that quote a text. */
    public void redact(GraphKey key, Redaction redaction) {
        Predicate<String> quotes =
                text -> !Arrays.equals(redaction.ofBytes(text.getBytes(UTF_8), true), text.getBytes(UTF_8));
        recoveries.removeIf(report ->
                report.key().equals(key) && quotes.test(report.toJson().toString()));
        damage.computeIfPresent(
                key, (same, findings) -> findings.stream().map(redaction::of).toList());
    }

    public Condition condition() {
        return new Condition(Map.copyOf(damage), List.copyOf(recoveries), recoveryCount.get());
    }
}
