package dev.graphkeep.journal;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.FileStamp;
import dev.graphkeep.disk.InDoubtException;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A file of {@link Line}s, and the only ways in which it changes. */
public final class LineFile {
    private final Path file;

    public LineFile(Path file) {
        this.file = file;
    }

    public String name() {
        return String.valueOf(file.getFileName());
    }

    public FileStamp stamp() throws IOException {
        return FileStamp.of(file);
    }

    /**
     * The stamp, for use after a commit point. One that cannot be had matches no later one, which only costs a load.
     */
    public FileStamp stampOrUnknown() {
        try {
            return stamp();
        } catch (IOException e) {
            return FileStamp.MISSING;
        }
    }

    public Lines open() throws IOException {
        return new Lines(file);
    }

    /**
     * Appends lines and syncs them. If this throws anything but {@link InDoubtException}, the file is as it was,
     * durably.
     *
     * @return the file's new size
     */
    public long append(List<ObjectNode> contents) throws IOException {
        long start = -1;
        try (FileChannel channel = FileChannel.open(file, CREATE, READ, WRITE)) {
            long size = channel.size();
            if (size == 0) {
                Disk.syncFolder(requireNonNull(file.getParent()));
            }
            OutputStream out = buffered(channel.position(size));
            if (size > 0 && Disk.read(channel, size - 1, size)[0] != '\n') {
                out.write('\n');
            }
            start = size;
            for (ObjectNode content : contents) {
                Line.write(content, out);
            }
            out.flush();
            channel.force(false);
            return channel.position();
        } catch (IOException | RuntimeException e) {
            if (start >= 0) {
                takeBack(start);
            }
            throw e;
        }
    }

    private void takeBack(long size) throws InDoubtException {
        // An interrupt closes any channel that the thread touches, and may be why the append failed.
        boolean interrupted = Thread.interrupted();
        try {
            truncate(size);
        } catch (IOException e) {
            throw new InDoubtException(e);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Drops all from an offset on, durably. */
    public void truncate(long size) throws IOException {
        try (FileChannel channel = FileChannel.open(file, WRITE)) {
            channel.truncate(size).force(false);
        }
    }

    /** Makes durable any line that a writer appended just before it died. */
    public void sync() throws IOException {
        Disk.syncFile(file);
    }

    /** Makes the content of a line when it is about to be written. */
    public interface Maker {
        ObjectNode make() throws IOException;
    }

    /** Atomically replaces the bytes from one offset up to another with new lines. */
    public void rewrite(long start, long end, List<Maker> contents) throws IOException {
        replace((lines, out) -> {
            lines.copy(0, start, out);
            for (Maker content : contents) {
                Line.write(content.make(), out);
            }
            lines.copy(end, lines.size(), out);
        });
    }

    /** Writes a file's new content from its old. */
    interface Rewriter {
        void write(Lines old, OutputStream out) throws IOException;
    }

    /** Atomically replaces the whole file. */
    void replace(Rewriter rewriter) throws IOException {
        Disk.replace(file, channel -> {
            try (Lines lines = open()) {
                OutputStream out = buffered(channel);
                rewriter.write(lines, out);
                out.flush();
            }
        });
    }

    private static OutputStream buffered(FileChannel channel) {
        return new BufferedOutputStream(Channels.newOutputStream(channel));
    }

    /**
     * The commits below a version, newest first. A damaged line is passed over, and of a repeated version the last
     * counts.
     */
    public <T> List<T> commits(long before, int limit, Function<Line, T> reader) throws IOException {
        List<T> commits = new ArrayList<>();
        long below = before;
        try (Lines lines = open()) {
            for (Line line = lines.floor(Position.of(before - 1));
                    line != null;
                    line = lines.wholeBefore(line.start())) {
                if (line.entry().isCommit()
                        && line.entry().version() < below
                        && line.entry().version() > 0) {
                    below = line.entry().version();
                    commits.add(reader.apply(line));
                    if (commits.size() == limit) {
                        break;
                    }
                }
            }
        }
        return commits;
    }

    /** What identifies each of the same commits, by version. */
    public Map<Long, String> seals(long before, int limit, Function<Line, String> seal) throws IOException {
        return commits(before, limit, line -> Map.entry(line.entry().version(), seal.apply(line))).stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    /**
     * The lines after one position up to another, oldest first. It stops early at {@code limit} lines, at a few
     * megabytes, or before a damaged or missing line.
     *
     * @throws HistoryException if the very next line is pruned, damaged or missing
     */
    public List<Line> between(Position after, Position last, int limit) throws IOException {
        List<Line> found = new ArrayList<>();
        try (Lines lines = open()) {
            Line previous = lines.floor(after);
            long start = previous == null ? 0 : previous.end();
            for (Position at = after; last.isAfter(at) && found.size() < limit; ) {
                Line line = lines.from(previous == null ? 0 : previous.end());
                if (line != null && line.isLegacy()) {
                    // An older writer repeats a version after a failed save.
                    line = requireNonNullElse(lines.floor(line.entry().position()), line);
                }
                if (line == null || !line.isWhole() || !continues(previous, at, line)) {
                    if (found.isEmpty()) {
                        throw gap(previous, at, line);
                    }
                    break;
                }
                found.add(line);
                previous = line;
                at = line.entry().position();
                if (line.end() - start > 4 << 20) {
                    break;
                }
            }
        }
        return found;
    }

    private static boolean continues(@Nullable Line previous, Position at, Line line) {
        if (previous == null) {
            return at.version() == 0 && line.entry().previous() == 0;
        }
        return line.entry().position().isAfter(at)
                && !line.followsPruned()
                && (line.isLegacy() || line.entry().previous() <= at.version());
    }

    private HistoryException gap(@Nullable Line previous, Position at, @Nullable Line line) {
        if (line != null && line.isWhole() && (previous == null || line.followsPruned())) {
            return new HistoryException.Pruned(at.version(), line.entry().version());
        }
        return new HistoryException.Unreadable(
                at.version() + 1, name(), line == null || line.isWhole() ? "its line is missing" : line.damage());
    }
}
