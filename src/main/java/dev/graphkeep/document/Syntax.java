package dev.graphkeep.document;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;

/** The two ways to write a document down. Both read strictly, and read back exactly what they wrote. */
public enum Syntax {
    JSON(".json"),
    YAML(".yaml");

    private static final int LARGE = 4 << 20;

    /** Parsing takes several times a file's size in memory, so large stored files take turns. */
    private static final ReentrantLock ONE_LARGE_AT_A_TIME = new ReentrantLock(true);

    private final String extension;

    Syntax(String extension) {
        this.extension = extension;
    }

    /** The syntax that a file's name promises, if any. */
    public static Optional<Syntax> ofFile(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        if (lower.endsWith(".yaml") || lower.endsWith(".yml")) {
            return Optional.of(YAML);
        }
        return lower.endsWith(".json") ? Optional.of(JSON) : Optional.empty();
    }

    public String extension() {
        return extension;
    }

    /** Reads a stored file. An empty document is a missing node. */
    public JsonNode read(byte[] bytes) {
        return read(bytes, ReadLimits.STORED);
    }

    public JsonNode read(byte[] bytes, ReadLimits limits) {
        boolean large = bytes.length > LARGE;
        if (large) {
            ONE_LARGE_AT_A_TIME.lock();
        }
        try {
            return readWhole(bytes, limits);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            if (large) {
                ONE_LARGE_AT_A_TIME.unlock();
            }
        }
    }

    private JsonNode readWhole(byte[] bytes, ReadLimits limits) throws IOException {
        try {
            if (this == JSON && Text.plainUtf8(bytes).isPresent()) {
                return JsonReader.read(bytes, limits);
            }
        } catch (DocumentException e) {
            // Read again below, for an error whose column counts characters.
        }
        return read(Text.reader(bytes), bytes.length, limits);
    }

    /** Reads a document of about {@code size} bytes without holding its text in memory. */
    public JsonNode read(InputStream in, long size, ReadLimits limits) throws IOException {
        return read(Text.reader(in), size, limits);
    }

    /**
     * The same for another tool's file, which may hold numbers that are {@link NotFinite}. The caller must see to
     * those.
     */
    public JsonNode readForeign(InputStream in, long size, ReadLimits limits) throws IOException {
        return this == JSON ? JsonReader.read(Text.reader(in), limits, true) : read(in, size, limits);
    }

    private JsonNode read(Reader text, long size, ReadLimits limits) throws IOException {
        return this == JSON ? JsonReader.read(text, limits, false) : YamlReader.read(text, size, limits);
    }

    /** Writes the form that people read: indented by two spaces, ending in a newline. */
    public byte[] write(JsonNode value) {
        List<byte[]> pieces = new ArrayList<>();
        write(value, pieces::add);
        if (pieces.size() == 1) {
            return pieces.get(0);
        }
        ByteBuffer whole = ByteBuffer.allocate(
                pieces.stream().mapToInt(piece -> piece.length).sum());
        pieces.forEach(whole::put);
        return whole.array();
    }

    /** Writes the same in pieces, so that a large document is never in memory whole. */
    public void write(JsonNode value, Consumer<byte[]> sink) {
        Pieces out = new Pieces(sink);
        if (this == JSON) {
            IndentedJson.write(value, out);
        } else {
            YamlWriter.write(value, out);
        }
        out.flush();
    }

    /** Writes the form that programs get, in which JSON is compact, without holding the text in memory. */
    public void send(JsonNode value, OutputStream out) throws IOException {
        if (this == JSON) {
            Json.compact(value, out);
            return;
        }
        try {
            write(value, bytes -> {
                try {
                    out.write(bytes);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }
}
