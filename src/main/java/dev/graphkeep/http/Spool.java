package dev.graphkeep.http;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.ReadLimits;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.TooLargeException;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** A request's body, unzipped and received whole: in memory if it is small, else in a temporary file. */
final class Spool implements Closeable {
    private static final int IN_MEMORY = 256 << 10;

    /** The copies of a text that a save holds at its peak: the parser's, the tree's, and the file's. */
    private static final int COPIES = 5;

    private final byte[] start;
    private final @Nullable FileChannel file;
    private final long size;

    private Spool(byte[] start, @Nullable FileChannel file, long size) {
        this.start = start;
        this.file = file;
        this.size = size;
    }

    /** Receives a body of a declared length, or -1. No JSON or YAML starts as gzip does, so that needs no header. */
    static Spool receive(InputStream raw, long declared, long limit) throws IOException {
        checkSize(declared, limit);
        InputStream in = unzipped(raw);
        byte[] start = take(
                in, in instanceof GZIPInputStream || declared < 0 ? IN_MEMORY : (int) Math.min(IN_MEMORY, declared));
        checkSize(start.length, limit);
        if (start.length < IN_MEMORY) {
            return new Spool(start, null, start.length);
        }
        FileChannel file = FileChannel.open(
                Files.createTempFile("graphkeep-body", ".tmp"), READ, WRITE, StandardOpenOption.DELETE_ON_CLOSE);
        try {
            long size = 0;
            for (byte[] block = start; block.length > 0; block = take(in, IN_MEMORY)) {
                checkSize(size + block.length, limit);
                Disk.write(file, size, block);
                size += block.length;
            }
            return new Spool(start, file, size);
        } catch (IOException | RuntimeException e) {
            file.close();
            throw e;
        }
    }

    private static InputStream unzipped(InputStream raw) {
        try {
            PushbackInputStream in = new PushbackInputStream(raw, 2);
            byte[] magic = in.readNBytes(2);
            in.unread(magic);
            return Arrays.equals(magic, new byte[] {0x1f, (byte) 0x8b}) ? new GZIPInputStream(in, 8192) : in;
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    private static byte[] take(InputStream in, int most) {
        try {
            byte[] block = new byte[most];
            int count = in.readNBytes(block, 0, most);
            return count == most ? block : Arrays.copyOf(block, count);
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    private static DocumentException unreadable(IOException cause) {
        return new DocumentException(
                cause instanceof ZipException
                        ? "The gzip body is damaged: " + cause.getMessage()
                        : "The body, or its gzip stream, ends too soon");
    }

    private static void checkSize(long size, long limit) {
        if (size > limit) {
            throw new TooLargeException("The body is larger than " + limit + " bytes (GRAPH_MAX_BODY_BYTES)");
        }
    }

    /** An estimate, on the high side, of the memory that parsing and saving the body takes. */
    long cost(Syntax syntax, long aliasBytes) throws IOException {
        if (file == null && syntax == Syntax.JSON) {
            return size * 40;
        }
        // Text between quotes holds no structure, but only in UTF-8 JSON is it this easy to find.
        boolean skipsStrings = syntax == Syntax.JSON && start[0] > 0 && start[1] != 0;
        long cost = size * COPIES;
        boolean quoted = false;
        boolean escaped = false;
        boolean anchors = false;
        long line = 0;
        long longestLine = 0;
        for (long at = 0; at < size; at += IN_MEMORY) {
            for (byte b : file == null ? start : Disk.read(file, at, Math.min(size, at + IN_MEMORY))) {
                quoted ^= skipsStrings && b == '"' && !escaped;
                escaped = b == '\\' && !escaped;
                anchors |= b == '&';
                line = b == '\n' ? 0 : line + 1;
                longestLine = Math.max(longestLine, line);
                cost += quoted ? 0 : weight(b, syntax);
            }
        }
        // The YAML scanner holds a line as code points, and copies it as it grows.
        return syntax == Syntax.JSON ? cost : cost + 6 * longestLine + (anchors ? 2 * aliasBytes : 0);
    }

    private static int weight(byte b, Syntax syntax) {
        return switch (b) {
            case '{' -> 350;
            case '[' -> 100;
            case ',' -> 60;
            case ':' -> syntax == Syntax.JSON ? 50 : 200;
            case '-', '?' -> syntax == Syntax.JSON ? 0 : 60;
            default -> 0;
        };
    }

    /** Parses another tool's file, as {@link Syntax#readForeign} does. */
    JsonNode parseForeign(Syntax syntax, ReadLimits limits) throws IOException {
        return syntax.readForeign(
                file == null ? new ByteArrayInputStream(start) : Channels.newInputStream(file.position(0)),
                size,
                limits);
    }

    JsonNode parse(Syntax syntax, ReadLimits limits) throws IOException {
        return file == null
                ? syntax.read(start, limits)
                : syntax.read(Channels.newInputStream(file.position(0)), size, limits);
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
        }
    }
}
