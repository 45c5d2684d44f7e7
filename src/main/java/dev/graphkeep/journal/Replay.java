package dev.graphkeep.journal;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Snapshot;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Rolls a graph forward through journal lines, and counts what it took and what it had to leave. */
public final class Replay {
    private final String file;
    private final TornWrite policy;
    private final List<String> lost = new ArrayList<>();
    private Graph graph;
    private long version;
    private int replayed;

    /** Starts from a known version. {@code file} is named in errors. */
    public Replay(Snapshot base, String file, TornWrite policy) {
        this.graph = base.graph();
        this.version = base.version();
        this.file = file;
        this.policy = policy;
    }

    /** Applies every line from one offset up to another. */
    public Replay through(Lines lines, long start, long end) throws IOException {
        for (long at = start; at < end; ) {
            Line line = lines.from(at);
            if (line == null) {
                break;
            }
            apply(line);
            at = line.end();
        }
        return this;
    }

    /**
     * Applies one line.
     *
     * @return what it changed
     * @throws HistoryException.Unreadable under {@link TornWrite#ABORT}, if it is damaged or does not follow
     */
    public Delta apply(Line line) {
        Graph before = graph;
        if (!line.isWhole()) {
            lose(++version, line.damage());
            return Delta.none(before);
        }
        if (!line.isCheckpoint() && line.entry().previous() > version) {
            lose(version + 1, "its line is missing");
        }
        boolean repeated =
                !line.isCheckpoint() && line.entry().isCommit() && line.entry().version() <= version && lost.isEmpty();
        if (repeated) {
            lose(line.entry().version(), "its line is out of order");
            return Delta.none(before);
        }
        version = line.entry().version();
        replayed++;
        if (line.isCheckpoint()) {
            graph = line.graph();
            return Delta.between(before, graph);
        }
        Delta delta = applyChanges(line.changes());
        graph = delta.after();
        return delta;
    }

    private Delta applyChanges(List<Change> changes) {
        try {
            Delta delta = Delta.applying(graph, changes);
            InvalidGraphException.throwIfAny(lost.isEmpty() ? List.of() : delta.problems());
            return delta;
        } catch (InvalidGraphException e) {
            lose(version, "some of its changes build on what is missing");
            return salvage(changes);
        }
    }

    /** Takes each change that still applies and leaves the graph sound. */
    private Delta salvage(List<Change> changes) {
        Graph salvaged = graph;
        for (Change change : changes) {
            try {
                Delta step = Delta.applying(salvaged, List.of(change));
                InvalidGraphException.throwIfAny(step.problems());
                salvaged = step.after();
            } catch (InvalidGraphException e) {
                lost.add("version " + version + ": " + e.getMessage());
            }
        }
        return Delta.between(graph, salvaged);
    }

    private void lose(long lostVersion, String cause) {
        if (policy == TornWrite.ABORT) {
            throw new HistoryException.Unreadable(lostVersion, file, cause);
        }
        lost.add("version " + lostVersion + ": " + cause);
    }

    public Graph graph() {
        return graph;
    }

    public long version() {
        return version;
    }

    /** How many lines were applied. */
    public int replayed() {
        return replayed;
    }

    /** What was skipped, in words. */
    public List<String> lost() {
        return List.copyOf(lost);
    }
}
