package dev.graphkeep.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.Optional;

/** The two ways to write a document down. Both read strictly, and read back exactly what they wrote. */
public enum Syntax {
    JSON(".json"),
    YAML(".yaml");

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
        try {
            return read(Text.reader(bytes), bytes.length, limits);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Reads a document of about {@code size} bytes without holding its text in memory. */
    public JsonNode read(InputStream in, long size, ReadLimits limits) throws IOException {
        return read(Text.reader(in), size, limits);
    }

    private JsonNode read(Reader text, long size, ReadLimits limits) throws IOException {
        return this == JSON ? JsonReader.read(text, limits) : YamlReader.read(text, size, limits);
    }

    /** Writes the form that people read: indented by two spaces, ending in a newline. */
    public byte[] write(JsonNode value) {
        if (this == JSON) {
            return IndentedJson.write(value).getBytes(UTF_8);
        }
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        YamlWriter.write(value, text -> out.writeBytes(text.getBytes(UTF_8)));
        return out.toByteArray();
    }

    /** Writes the form that programs get, in which JSON is compact, without holding the text in memory. */
    public void send(JsonNode value, OutputStream out) throws IOException {
        if (this == JSON) {
            Json.compact(value, out);
            return;
        }
        try {
            YamlWriter.write(value, text -> {
                try {
                    out.write(text.getBytes(UTF_8));
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }
}
