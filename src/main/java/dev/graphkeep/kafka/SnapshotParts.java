package dev.graphkeep.kafka;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.Json;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What the record of a large snapshot says of the parts that it was cut into.
 *
 * @param counter the activation that they belong to
 * @param sha256 of all of them, joined
 */
record SnapshotParts(long counter, int count, String sha256) {
    /** What a record says, if it is one that has parts. */
    static Optional<SnapshotParts> of(Activation activation, byte[] value) {
        JsonNode update = Json.fieldsUpTo(value, Set.of("snapshot"));
        return Optional.of(new SnapshotParts(
                        activation.counter(),
                        update.path("parts").asInt(),
                        update.path("sha256").asText()))
                .filter(parts -> parts.count() > 0);
    }

    /** The activation that a part's name says it belongs to; 0 for a name that is not ours. */
    static long counterOf(String name) {
        return name.matches("#\\d{1,18}#.*") ? Long.parseLong(name.split("#", -1)[1]) : 0;
    }

    /** What follows the graph in the key of one part. */
    String name(int index) {
        return "#" + counter + "#" + index + "/" + count;
    }

    /** One part of a value. The cuts depend on the count alone, so all servers write the same bytes under one key. */
    byte[] cut(byte[] value, int index) {
        return Arrays.copyOfRange(
                value, (int) ((long) value.length * index / count), (int) ((long) value.length * (index + 1) / count));
    }

    /** The whole value, if every part is there and they match the checksum. */
    Optional<byte[]> join(Map<String, byte[]> byName) {
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        for (int i = 0; i < count; i++) {
            byte[] part = byName.get(name(i));
            if (part == null) {
                return Optional.empty();
            }
            joined.writeBytes(part);
        }
        return Optional.of(joined.toByteArray())
                .filter(whole -> Sha256.of(whole).equals(sha256));
    }
}
