package dev.graphkeep.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Position;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.common.header.Headers;

/**
 * What an update's headers say: which log entry it stands for, and which version was active after it.
 *
 * @param counter rises with every entry, also when a rollback lowers the version
 * @param time when the entry was made
 * @param version the active version; 0 in a tombstone
 */
record Activation(long counter, Instant time, long version) {
    private static final long STEPS = 1_000_000;

    static Activation of(Entry entry) {
        return new Activation(
                entry.version() * STEPS + Math.min(entry.position().step(), STEPS - 1),
                entry.byline().time(),
                entry.standing().deleted() ? 0 : entry.standing().activeVersion());
    }

    static Optional<Activation> read(Headers headers) {
        List<Long> numbers = Stream.of("activation", "activatedAt", "version")
                .flatMap(name -> Broker.header(headers, name).stream())
                .filter(text -> text.matches("-?\\d{1,18}"))
                .map(Long::valueOf)
                .toList();
        return numbers.size() < 3
                ? Optional.empty()
                : Optional.of(new Activation(numbers.get(0), Instant.ofEpochMilli(numbers.get(1)), numbers.get(2)));
    }

    void writeTo(Headers headers) {
        Map.of("activation", counter, "activatedAt", time.toEpochMilli(), "version", version)
                .forEach((name, value) -> headers.add(name, value.toString().getBytes(UTF_8)));
    }

    Position position() {
        return new Position(counter / STEPS, counter % STEPS);
    }

    /** A later time alone is enough, since a graph that is purged and made again counts from the start. */
    boolean supersedes(Activation other) {
        return counter > other.counter || time.isAfter(other.time);
    }
}
