package dev.graphkeep.journal;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.change.Summary;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Snapshot;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A graph's history as checkpoints and changes. Reading a version costs one checkpoint and the changes after it. */
public final class Journal {
    public static final String FILE = "journal.ndjson";

    private final LineFile file;

    private final String graphId;

    public Journal(Path folder, String graphId) {
        this.graphId = graphId;
        this.file = new LineFile(folder.resolve(FILE));
    }

    public LineFile file() {
        return file;
    }

    /** Whether the filesystem store keeps a graph's history in a folder. Other programs have a file of the same name. */
    public static boolean isKeptIn(Path folder) {
        return Files.exists(folder.resolve(FILE)) && Files.isDirectory(folder.resolve(".graphkeep"));
    }

    /**
     * The lines that a replay of one line needs.
     *
     * @param start where they start
     * @param checkpointBytes the length of the checkpoint among them, 0 if none is left
     * @param commits how many commits follow that checkpoint
     */
    public record Run(long start, long checkpointBytes, int commits) {}

    /** Walks back from a line to the checkpoint that it builds on. */
    public static Run runEndingAt(Lines lines, Line last) throws IOException {
        int commits = 0;
        for (Line line = last; line != null; line = lines.wholeBefore(line.start())) {
            if (line.isCheckpoint()) {
                return new Run(line.start(), line.end() - line.start(), commits);
            }
            commits += line.entry().isCommit() ? 1 : 0;
        }
        return new Run(0, 0, commits);
    }

    /** Rebuilds the graph as of a line. */
    public static Replay replay(Lines lines, Line last, TornWrite policy) throws IOException {
        return new Replay(Snapshot.unsaved(last.entry().outline().name()), FILE, policy)
                .through(lines, runEndingAt(lines, last).start(), last.end());
    }

    /** Reads a version exactly, or throws a {@link HistoryException} that says why not. */
    public Snapshot read(long version) throws IOException {
        try (Lines lines = file.open()) {
            Line line = lines.commit(version, FILE);
            return Snapshot.of(
                    line.entry(), replay(lines, line, TornWrite.ABORT).graph());
        }
    }

    /** The commits below a version, newest first. Only an older writer's lines need their graphs read, for a summary. */
    public List<Entry> versions(long before, int limit) throws IOException {
        try {
            return file.commits(before, limit, this::summarised);
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    private Entry summarised(Line line) {
        try {
            return line.isLegacy() ? event(line).entry() : line.entry();
        } catch (HistoryException e) {
            return line.entry();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The events after one position up to another; see {@link LineFile#between}. */
    public List<Event> log(Position after, Position last, int limit) throws IOException {
        List<Event> events = new ArrayList<>();
        for (Line line : file.between(after, last, limit)) {
            events.add(event(line));
        }
        return events;
    }

    /** A checkpoint holds no changes, so they are worked out from the version before it. */
    private Event event(Line line) throws IOException {
        if (!line.isCheckpoint() || !line.entry().isCommit()) {
            return new Event(line.entry(), line.changes());
        }
        Graph graph = line.graph();
        Delta delta = Delta.between(graphBefore(line.entry()).orElseGet(() -> Graph.empty(graphId)), graph);
        return new Event(
                line.isLegacy() ? line.entry().withSummary(Summary.abridged(delta)) : line.entry(), delta.changes());
    }

    private Optional<Graph> graphBefore(Entry entry) throws IOException {
        try (Lines lines = file.open()) {
            Line line = entry.previous() == 0 ? null : lines.floor(Position.of(entry.previous()));
            if (line != null && line.entry().version() < entry.previous() && !line.isLegacy()) {
                line = lines.commit(entry.previous(), FILE);
            }
            return line == null
                    ? Optional.empty()
                    : Optional.of(replay(lines, line, TornWrite.ABORT).graph());
        }
    }

    /** Turns the newest version's line into a checkpoint, so that it no longer needs the lines before it. */
    public void restate(Entry newest, Graph graph) throws IOException {
        Line line;
        try (Lines lines = file.open()) {
            line = requireNonNull(lines.wholeFrom(lines.after(Position.endOf(newest.version() - 1))));
        }
        // If the commit's own line is the damaged one, the first move after it carries the graph instead.
        file.rewrite(line.start(), line.end(), List.of(() -> Line.checkpoint(line.entry(), graph)));
    }

    /** Drops the lines before a version's. That version and each spared one become checkpoints, which need no others. */
    public void prune(long oldest, Set<Long> spared) throws IOException {
        List<LineFile.Maker> kept = new ArrayList<>();
        long end = 0;
        for (long version : Stream.concat(spared.stream().filter(each -> each < oldest), Stream.of(oldest))
                .sorted()
                .toList()) {
            try (Lines lines = file.open()) {
                Line line = lines.commit(version, FILE);
                Entry entry = summarised(line);
                end = line.end();
                kept.add(() -> Line.checkpointAfterPruned(entry, read(version).graph()));
            }
        }
        file.rewrite(0, end, kept);
    }

    /** Replays all that lies before an offset, and names each place that is damaged. */
    public List<String> verify(long end) throws IOException {
        try (Lines lines = file.open()) {
            return new Replay(Snapshot.unsaved(""), FILE, TornWrite.SKIP)
                    .through(lines, 0, Math.min(end, lines.size())).lost().stream()
                            .map(loss -> FILE + ": " + loss)
                            .toList();
        }
    }
}
