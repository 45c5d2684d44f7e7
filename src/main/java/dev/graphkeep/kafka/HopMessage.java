package dev.graphkeep.kafka;

import static java.util.Objects.requireNonNullElse;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.ReadLimits;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.TooLargeException;
import dev.graphkeep.history.GraphKey;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;

/** Reads a record of {@code graph-hops}, or the dead letter of one. */
final class HopMessage {
    /** Marks a hop that a replay sent. */
    static final String REPLAYED = "graphkeep-replayed";

    private HopMessage() {}

    static Fields read(ConsumerRecord<byte[], byte[]> record) {
        return Fields.of(Syntax.JSON.read(requireNonNullElse(record.value(), new byte[0]), ReadLimits.DEEPEST_GRAPH));
    }

    static GraphKey graphOf(Fields message) {
        return new GraphKey(message.optionalText("account").orElse(GraphKey.DEFAULT_ACCOUNT), message.text("graph"));
    }

    static Optional<GraphKey> graphIfReadable(ConsumerRecord<byte[], byte[]> record) {
        try {
            return Optional.of(graphOf(read(record)));
        } catch (DocumentException | TooLargeException e) {
            return Optional.empty();
        }
    }

    static boolean isReplayed(ConsumerRecord<byte[], byte[]> record) {
        return record.headers().lastHeader(REPLAYED) != null;
    }

    /** The headers that are not Graphkeep's own. */
    static List<Header> sendersHeaders(ConsumerRecord<byte[], byte[]> record) {
        return Arrays.stream(record.headers().toArray())
                .filter(header -> !header.key().startsWith("graphkeep-"))
                .toList();
    }
}
