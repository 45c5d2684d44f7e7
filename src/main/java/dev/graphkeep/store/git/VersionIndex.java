package dev.graphkeep.store.git;

import dev.graphkeep.disk.FileStamp;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.Position;
import dev.graphkeep.journal.Line;
import dev.graphkeep.journal.LineFile;
import dev.graphkeep.journal.Lines;
import dev.graphkeep.store.folder.Recovery;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Which commit each version is, so that finding one does not walk the log. It is made from the commits, and also keeps
 * what they cannot: pointer moves, and the versions that a reset or a checkout has left behind.
 *
 * <p>Unreadable commits at the tip wait in memory until a readable one follows, so the last line is always the head.
 * Lines that cannot be written yet wait there too, and are read like the others.
 */
final class VersionIndex {
    static final String NAME = "versions.ndjson";

    private final LineFile file;
    private volatile List<VersionIndexEntry> unwritten = List.of();
    private volatile List<VersionIndexEntry> unreadable = List.of();
    private volatile FileStamp known = FileStamp.MISSING;

    /** Whether the file still ends in an unfinished write, after which nothing may be added. */
    private boolean torn;

    VersionIndex(Path privateFolder) {
        this.file = new LineFile(privateFolder.resolve(NAME));
    }

    /** The last line, if the file ends in a whole one. */
    Optional<VersionIndexEntry> peek() throws IOException {
        try (Lines lines = file.open()) {
            return Optional.ofNullable(lines.before(lines.size()))
                    .filter(Line::isWhole)
                    .map(VersionIndexEntry::read)
                    .filter(last -> last.flaw().isEmpty());
        }
    }

    /** Starts afresh from the file, and returns its last readable version. What follows that can be made again. */
    Optional<VersionIndexEntry> load(Recovery recovery) throws IOException {
        unwritten = List.of();
        unreadable = List.of();
        Line last;
        try (Lines lines = file.open()) {
            last = lines.wholeBefore(lines.size());
            while (last != null && VersionIndexEntry.read(last).flaw().isPresent()) {
                last = lines.wholeBefore(last.start());
            }
            Line next = lines.from(last == null ? 0 : last.end());
            torn = next != null;
            if (next != null) {
                recovery.skipped(NAME + ": at its end, " + (next.isWhole() ? "a write is unfinished" : next.damage()));
                if (!recovery.isDryRun()) {
                    recovery.quarantine(NAME, lines.rest(next.start()));
                }
            }
        }
        if (torn && !recovery.isDryRun()) {
            file.truncate(last == null ? 0 : last.end());
            torn = false;
        }
        known = file.stamp();
        return Optional.ofNullable(last).map(VersionIndexEntry::read);
    }

    boolean isCurrent() throws IOException {
        return file.stamp().equals(known);
    }

    /** Whether the file has no line. */
    boolean isEmpty() throws IOException {
        return file.stamp().size() == 0;
    }

    /** The lines that another process has added after an entry. Nothing, if the file has changed in any other way. */
    Optional<List<Line>> addedAfter(Entry entry) throws IOException {
        if (torn) {
            return Optional.empty();
        }
        FileStamp now = file.stamp();
        if (now.equals(known)) {
            return Optional.of(List.of());
        }
        List<Line> added = new ArrayList<>();
        try (Lines lines = file.open()) {
            if (!now.grewFrom(known) || !unwritten.isEmpty() || !lines.endsIn(known.size(), entry)) {
                return Optional.empty();
            }
            for (Line line = lines.from(known.size()); line != null; line = lines.from(line.end())) {
                if (!line.isWhole() || VersionIndexEntry.read(line).flaw().isPresent()) {
                    return Optional.empty();
                }
                added.add(line);
            }
        }
        known = now;
        return Optional.of(added);
    }

    /** Notes new lines, for {@link #flush} to write, and the unreadable commits after them. */
    void add(List<VersionIndexEntry> lines, List<VersionIndexEntry> unreadableAfter) {
        unwritten = Stream.concat(unwritten.stream(), lines.stream()).toList();
        unreadable = List.copyOf(unreadableAfter);
    }

    void flush() throws IOException {
        if (!unwritten.isEmpty()) {
            append(unwritten);
            unwritten = List.of();
        }
    }

    /** Appends durably. */
    void append(List<VersionIndexEntry> lines) throws IOException {
        try {
            file.append(lines.stream().map(VersionIndexEntry::toLine).toList());
        } finally {
            known = file.stampOrUnknown();
        }
    }

    List<VersionIndexEntry> unreadable() {
        return unreadable;
    }

    /** Whether the last change of the active version, which is now {@code active}, was to a lower one. */
    boolean isRolledBack(long active) throws IOException {
        try (Lines lines = file.open()) {
            Line line = lines.wholeBefore(lines.size());
            while (line != null && line.entry().standing().activeVersion() == active) {
                line = lines.wholeBefore(line.start());
            }
            return line != null && line.entry().standing().activeVersion() > active;
        }
    }

    /** The last lines that are written, oldest first and with their changes. */
    List<VersionIndexEntry> latest(int count) throws IOException {
        Deque<VersionIndexEntry> latest = new ArrayDeque<>();
        try (Lines lines = file.open()) {
            for (Line line = lines.wholeBefore(lines.size());
                    line != null && latest.size() < count;
                    line = lines.wholeBefore(line.start())) {
                VersionIndexEntry read = VersionIndexEntry.read(line);
                latest.addFirst(
                        new VersionIndexEntry(new Event(read.entry(), line.changes()), read.commit(), read.flaw()));
            }
        }
        return List.copyOf(latest);
    }

    private Stream<VersionIndexEntry> waiting() {
        return Stream.concat(unwritten.stream(), unreadable.stream());
    }

    VersionIndexEntry find(long version) throws IOException {
        Optional<VersionIndexEntry> waiting = waiting()
                .filter(each -> each.entry().position().equals(Position.of(version)))
                .findAny();
        try (Lines lines = file.open()) {
            return waiting.isPresent() ? waiting.get() : VersionIndexEntry.read(lines.commit(version, NAME));
        }
    }

    List<Entry> versions(long before, int limit) throws IOException {
        List<Entry> waiting = waiting()
                .map(VersionIndexEntry::entry)
                .filter(entry -> entry.isCommit() && entry.version() < before)
                .distinct()
                .sorted(Comparator.comparing(Entry::version).reversed())
                .toList();
        long below =
                waiting.isEmpty() ? before : waiting.get(waiting.size() - 1).version();
        return Stream.concat(waiting.stream(), file.commits(below, limit, Line::entry).stream())
                .limit(limit)
                .toList();
    }

    /** The log leaves out unreadable commits: the next readable one carries all the changes since the last. */
    List<Event> log(Position after, Position last, int limit) throws IOException {
        List<VersionIndexEntry> waiting = unwritten;
        if (waiting.isEmpty()) {
            return writtenLog(after, last, limit);
        }
        Position written;
        try (Lines lines = file.open()) {
            Line line = lines.floor(Position.endOf(waiting.get(0).entry().version() - 1));
            written = line == null ? Position.START : line.entry().position();
        }
        List<Event> events = writtenLog(after, written.isAfter(last) ? last : written, limit);
        return !events.isEmpty()
                ? events
                : waiting.stream()
                        .filter(line -> line.flaw().isEmpty())
                        .map(VersionIndexEntry::event)
                        .filter(event -> event.entry().position().isAfter(after)
                                && !event.entry().position().isAfter(last))
                        .limit(limit)
                        .toList();
    }

    private List<Event> writtenLog(Position after, Position last, int limit) throws IOException {
        List<Event> events = new ArrayList<>();
        for (Position at = after; events.isEmpty() && last.isAfter(at); ) {
            for (Line line : file.between(at, last, limit)) {
                at = line.entry().position();
                if (VersionIndexEntry.read(line).flaw().isEmpty()) {
                    events.add(new Event(line.entry(), line.changes()));
                }
            }
        }
        return events;
    }

    /** Hands each whole line to {@code check}, and names the others. */
    List<String> verify(Function<VersionIndexEntry, Optional<String>> check) throws IOException {
        List<String> findings = new ArrayList<>();
        try (Lines lines = file.open()) {
            for (Line line = lines.from(0);
                    line != null && line.start() < known.size();
                    line = lines.from(line.end())) {
                (line.isWhole() ? check.apply(VersionIndexEntry.read(line)) : Optional.of(NAME + ": " + line.damage()))
                        .ifPresent(findings::add);
            }
        }
        unwritten.forEach(line -> check.apply(line).ifPresent(findings::add));
        return findings;
    }

    Map<Long, String> commitIds(long before, int limit) throws IOException {
        return file.seals(
                before, limit, line -> VersionIndexEntry.read(line).commit().name());
    }

    /** The graph that all the changes up to a position give. */
    Graph replay(Graph empty, Position last) throws IOException {
        Graph graph = empty;
        for (Position at = Position.START; last.isAfter(at); ) {
            for (Event event : log(at, last, 1000)) {
                graph = Delta.applying(graph, event.changes()).after();
                at = event.entry().position();
            }
        }
        return graph;
    }
}
