package dev.graphkeep.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.Json;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Snapshot;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Writes the records of one graph to {@code graph-updates}. */
final class UpdateWriter {
    private static final int SMALLEST_PART = 1024;

    private final Broker broker;
    private final UpdatesTopic topic;

    /** Halved until the broker takes it. */
    private int partBytes = 900_000;

    UpdateWriter(Broker broker, UpdatesTopic topic) {
        this.broker = broker;
        this.topic = topic;
    }

    /**
     * Whose records they are, and where they go. All of a graph's go to one partition, so parts are read before their
     * update.
     */
    record Address(String store, GraphKey graph, int partition) {}

    void update(Address to, Activation activation, Snapshot snapshot) {
        ObjectNode update = Json.object()
                .put("account", to.graph().account())
                .put("graph", to.graph().id())
                .put("activation", activation.counter())
                .put("version", activation.version());
        byte[] value = Json.compact(update.deepCopy().set("snapshot", snapshot.toJson()));
        while (true) {
            try {
                send(
                        to,
                        "",
                        value.length <= partBytes ? value : sendParts(to, activation, value, update),
                        activation::writeTo);
                return;
            } catch (RecordTooLargeException e) {
                if (partBytes <= SMALLEST_PART) {
                    throw e;
                }
                partBytes = Math.min(partBytes, value.length) / 2;
            }
        }
    }

    /** Returns the value of the record that is to follow them. */
    private byte[] sendParts(Address to, Activation activation, byte[] value, ObjectNode update) {
        SnapshotParts parts =
                new SnapshotParts(activation.counter(), (value.length + partBytes - 1) / partBytes, Sha256.of(value));
        for (int i = 0; i < parts.count(); i++) {
            send(to, parts.name(i), parts.cut(value, i), headers -> {});
        }
        return Json.compact(update.put("parts", parts.count()).put("sha256", parts.sha256()));
    }

    /** A tombstone. One for a purged graph has no activation, so it supersedes everything. */
    void remove(Address to, Optional<Activation> activation) {
        send(to, "", null, headers -> activation.ifPresent(given -> given.writeTo(headers)));
    }

    /** Makes readers forget the last activation, so that they take a lower one next. */
    void rewind(Address to) {
        send(to, "", null, headers -> headers.add(UpdatesTopic.REWIND, new byte[0]));
    }

    void removePart(Address to, String part) {
        send(to, part, null, headers -> {});
    }

    private void send(Address to, String part, byte @Nullable [] value, Consumer<Headers> more) {
        ProducerRecord<byte[], byte[]> record =
                new ProducerRecord<>(topic.name(), to.partition(), UpdatesTopic.key(to.graph(), part), value);
        more.accept(record.headers().add(UpdatesTopic.STORE, to.store().getBytes(UTF_8)));
        if (topic.dropped() > 0 && part.isEmpty()) {
            record.headers()
                    .add(UpdatesTopic.DROPPED, String.valueOf(topic.dropped()).getBytes(UTF_8));
        }
        Broker.await(broker.send(record));
    }
}
