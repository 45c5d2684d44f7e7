package dev.graphkeep.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Syntax;
import java.io.BufferedReader;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a stream of server-sent events. */
public final class Events implements AutoCloseable {
    private final InputStream in;
    private final BufferedReader lines;

    Events(InputStream in) {
        this.in = in;
        this.lines = new BufferedReader(new InputStreamReader(in, UTF_8));
    }

    /** One event. */
    public record Received(String id, String type, JsonNode data) {}

    /** The next line, or null at the end. */
    public @Nullable String line() {
        return Folders.io(lines::readLine);
    }

    /** The next event. Heartbeats keep a stream alive, so they are what ends a wait that has gone on too long. */
    public Received next() {
        Instant giveUp = Instant.now().plusSeconds(60);
        Map<String, String> fields = new HashMap<>();
        for (String line = line(); line != null && Instant.now().isBefore(giveUp); line = line()) {
            if (line.isEmpty() && fields.containsKey("data")) {
                return new Received(
                        fields.getOrDefault("id", ""),
                        fields.get("event"),
                        Syntax.JSON.read(fields.get("data").getBytes(UTF_8)));
            }
            if (!line.isEmpty()) {
                fields.put(line.substring(0, line.indexOf(':')), line.substring(line.indexOf(':') + 2));
            }
        }
        throw new AssertionError("No event came");
    }

    /** The ids of the next events. */
    public List<String> ids(int count) {
        return Stream.generate(() -> next().id()).limit(count).toList();
    }

    @Override
    public void close() {
        Folders.io(() -> {
            in.close();
            return in;
        });
    }
}
