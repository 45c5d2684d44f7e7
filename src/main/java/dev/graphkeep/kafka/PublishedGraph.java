package dev.graphkeep.kafka;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.TooLargeException;
import dev.graphkeep.history.GraphKey;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What {@code graph-updates} holds for one graph, as a publisher has read it. */
final class PublishedGraph {
    private final int partition;

    /** The checksum of each part that has no tombstone. */
    private final Map<String, String> checksums = new HashMap<>();

    /** The bytes of parts, until they have been found to make a whole. */
    private final Map<String, byte[]> unverified = new HashMap<>();

    private Optional<SnapshotParts> parts = Optional.empty();
    private Optional<String> owner = Optional.empty();
    private Optional<Activation> lastSeen = Optional.empty();
    private boolean live;
    private boolean rewound;
    private boolean whole;

    PublishedGraph(int partition) {
        this.partition = partition;
    }

    void take(UpdatesTopic.Item item) {
        byte[] value = item.record().value();
        if (!item.part().isEmpty()) {
            takePart(item.part(), value);
            return;
        }
        live = value != null;
        owner = Broker.header(item.record().headers(), UpdatesTopic.STORE).filter(GraphKey::isName);
        rewound = item.record().headers().lastHeader(UpdatesTopic.REWIND) != null;
        lastSeen = Activation.read(item.record().headers());

        try {
            Optional<SnapshotParts> now = activation().flatMap(found -> SnapshotParts.of(found, requireNonNull(value)));
            whole = now.isEmpty()
                    || (whole && now.equals(parts))
                    || now.get().join(unverified).isPresent();
            parts = now;
            if (whole) {
                unverified.keySet().removeIf(this::isCurrent);
            }
        } catch (DocumentException | TooLargeException | UncheckedIOException e) {
            whole = false;
        }
    }

    private void takePart(String name, byte @Nullable [] value) {
        String checksum = value == null ? null : Sha256.of(value);
        if (whole && isCurrent(name) && Objects.equals(checksum, checksums.get(name))) {
            return;
        }
        whole &= !isCurrent(name);
        checksums.compute(name, (same, old) -> checksum);
        unverified.compute(name, (same, old) -> value);
    }

    private boolean isCurrent(String name) {
        return parts.filter(cut -> name.startsWith("#" + cut.counter() + "#") && name.endsWith("/" + cut.count()))
                .isPresent();
    }

    /** Where its records are. They stay there if partitions are added, so that they are read in order. */
    int partition() {
        return partition;
    }

    /** Whether the topic ends with something other than a tombstone. */
    boolean isLive() {
        return live;
    }

    /** Whether an engine can read the last update. */
    boolean isWhole() {
        return whole;
    }

    /** That of the last record; empty for a tombstone, or a record that is no update of ours. */
    Optional<Activation> activation() {
        return lastSeen.filter(any -> live);
    }

    /** That of the last record, tombstone or not. Engines ignore whatever does not supersede it. */
    Optional<Activation> lastSeen() {
        return lastSeen;
    }

    /** Whether the topic ends with a rewind, after which running engines still route by the graph. */
    boolean isRewound() {
        return rewound;
    }

    /** The store that wrote the last record, if it says. */
    Optional<String> owner() {
        return owner;
    }

    /**
     * The parts that nothing needs. Those of a later activation may be another server's, whose update is about to
     * follow.
     */
    List<String> staleParts() {
        long current = activation().map(Activation::counter).orElse(Long.MAX_VALUE);
        return checksums.keySet().stream()
                .filter(name -> SnapshotParts.counterOf(name) < current)
                .toList();
    }
}
