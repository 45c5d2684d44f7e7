package dev.graphkeep.journal;

import static java.nio.file.StandardOpenOption.READ;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Reads a journal's lines in either direction, and finds one by bisection. Positions only go up along the file, so it
 * is its own index, and there is no second file that could disagree with it.
 */
public final class Lines implements Closeable {
    private static final int BLOCK = 8192;

    private final @Nullable FileChannel channel;
    private final long size;

    /** A lookup and the replay after it often read the same checkpoint, which may be long. */
    private @Nullable Line lastRead;

    /** Opens a file as it is now. A missing one has no lines. */
    Lines(Path file) throws IOException {
        this.channel = open(file);
        this.size = channel == null ? 0 : channel.size();
    }

    private static @Nullable FileChannel open(Path file) throws IOException {
        try {
            return FileChannel.open(file, READ);
        } catch (NoSuchFileException e) {
            return null;
        }
    }

    public long size() {
        return size;
    }

    /** The line that starts at an offset, or null at the end. */
    public @Nullable Line from(long offset) throws IOException {
        for (long start = offset; start < size; ) {
            Line line = line(start, nextStart(start));
            if (!line.isBlank()) {
                return line;
            }
            start = line.end();
        }
        return null;
    }

    /** The line that ends at an offset, or null at the start. */
    public @Nullable Line before(long offset) throws IOException {
        for (long end = offset; end > 0; ) {
            Line line = line(previousStart(end), end);
            if (!line.isBlank()) {
                return line;
            }
            end = line.start();
        }
        return null;
    }

    /** Whether the line that ends at an offset is still that entry's, so that what follows was appended to it. */
    public boolean endsIn(long offset, Entry entry) throws IOException {
        Line line = before(offset);
        return line != null && line.isWhole() && line.entry().isSameAs(entry);
    }

    /** The first whole line from an offset on. */
    public @Nullable Line wholeFrom(long offset) throws IOException {
        Line line = from(offset);
        while (line != null && !line.isWhole()) {
            line = from(line.end());
        }
        return line;
    }

    /** The last whole line before an offset. */
    public @Nullable Line wholeBefore(long offset) throws IOException {
        Line line = before(offset);
        while (line != null && !line.isWhole()) {
            line = before(line.start());
        }
        return line;
    }

    /** The last whole line whose position is not after the given one. */
    public @Nullable Line floor(Position position) throws IOException {
        Line found = null;
        long low = 0;
        long high = size;
        while (low < high) {
            long middle = (low + high) / 2;
            long start = middle == 0 ? 0 : nextStart(middle - 1);
            Line line = start < high ? wholeFrom(start) : null;
            if (line == null || line.entry().position().isAfter(position)) {
                // With no line starting in the upper half, the one that spans it need not be crossed again.
                high = start < high ? middle : Math.min(middle, previousStart(middle) + 1);
            } else {
                found = line;
                low = line.end();
            }
        }
        return found;
    }

    /** The offset just past the last whole line whose position is not after the given one. */
    public long after(Position position) throws IOException {
        Line line = floor(position);
        return line == null ? 0 : line.end();
    }

    /**
     * The line of the commit that made a version.
     *
     * @param name the file's name, for an error
     * @throws HistoryException if there is none, saying why
     */
    public Line commit(long version, String name) throws IOException {
        Line line = floor(Position.of(version));
        if (line != null && line.entry().position().equals(Position.of(version))) {
            return line;
        }
        Line next = version < 1 ? null : from(line == null ? 0 : line.end());
        if (next != null && !next.isWhole()) {
            throw new HistoryException.Unreadable(version, name, next.damage());
        }
        if (next != null
                && (line == null || (next.followsPruned() && next.entry().previous() >= version))) {
            throw new HistoryException.Pruned(version, next.entry().version());
        }
        if (next != null && next.entry().previous() >= version) {
            throw new HistoryException.Unreadable(version, name, "its line is missing");
        }
        throw HistoryException.NotFound.version(version);
    }

    /** The bytes from an offset to the end. */
    public byte[] rest(long offset) throws IOException {
        return read(offset, size);
    }

    /** Appends a range of the file to another. */
    void copy(long start, long end, OutputStream out) throws IOException {
        for (long at = start; at < end; at += 1 << 18) {
            out.write(read(at, Math.min(end, at + (1 << 18))));
        }
    }

    private Line line(long start, long end) throws IOException {
        if (lastRead == null || lastRead.start() != start || lastRead.end() != end) {
            lastRead = readLine(start, end);
        }
        return lastRead;
    }

    private Line readLine(long start, long end) throws IOException {
        long first =
                start == 0 && end >= 3 && HexFormat.of().formatHex(read(0, 3)).equals("efbbbf") ? 3 : start;
        byte[] ending = read(Math.max(first, end - 2), end);
        int length = ending.length;
        length -= length > 0 && ending[length - 1] == '\n' ? 1 : 0;
        length -= length > 0 && ending[length - 1] == '\r' ? 1 : 0;
        return Line.read(start, end, read(first, end - ending.length + length));
    }

    /** The offset after the first newline at or after {@code offset}, or the end. */
    private long nextStart(long offset) throws IOException {
        if (lastRead != null && offset >= lastRead.start() && offset < lastRead.end()) {
            return lastRead.end();
        }
        for (long at = offset; at < size; at += BLOCK) {
            byte[] block = read(at, Math.min(size, at + BLOCK));
            for (int i = 0; i < block.length; i++) {
                if (block[i] == '\n') {
                    return at + i + 1;
                }
            }
        }
        return size;
    }

    /** The start of the line that holds the byte before {@code end}. */
    private long previousStart(long end) throws IOException {
        for (long at = end - 1; at > 0; at -= BLOCK) {
            byte[] block = read(Math.max(0, at - BLOCK), at);
            for (int i = block.length - 1; i >= 0; i--) {
                if (block[i] == '\n') {
                    return at - block.length + i + 1;
                }
            }
        }
        return 0;
    }

    private byte[] read(long start, long end) throws IOException {
        return channel == null ? new byte[0] : Disk.read(channel, start, end);
    }

    @Override
    public void close() throws IOException {
        if (channel != null) {
            channel.close();
        }
    }
}
