package dev.graphkeep.kafka;

import dev.graphkeep.document.Text;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InvalidTimestampException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.jspecify.annotations.Nullable;

/** A record to send, and how that has gone. Once it is delivered, it is never sent again. */
final class Outgoing {
    private static final int ATTEMPTS = 2;

    private final ProducerRecord<byte[], byte[]> record;
    private boolean delivered;
    private @Nullable KafkaException failure;

    Outgoing(ProducerRecord<byte[], byte[]> record) {
        this.record = record;
    }

    /**
     * Sends those that are neither delivered nor refused, and gives up on any that fail twice while the cluster
     * answers.
     *
     * @throws KafkaException if the cluster does not answer; the same call can then be made again
     */
    static void sendAll(Broker broker, List<Outgoing> all) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            sendOnce(broker, all.stream().filter(Outgoing::mayYetArrive).toList());
            if (all.stream().noneMatch(Outgoing::mayYetArrive)) {
                return;
            }
            broker.topics().requireCluster();
        }
    }

    private static void sendOnce(Broker broker, List<Outgoing> all) {
        // Each send to a topic that cannot be found blocks for seconds, so the first such failure stands for the rest.
        Map<String, Future<RecordMetadata>> failedTopics = new HashMap<>();
        Map<Outgoing, Future<RecordMetadata>> sent = new LinkedHashMap<>();
        for (Outgoing each : all) {
            Future<RecordMetadata> result = failedTopics.get(each.topic());
            if (result == null) {
                result = broker.send(each.record);
                if (result.isDone() && !each.settle(result) && !each.isAtFault()) {
                    failedTopics.put(each.topic(), result);
                }
            }
            sent.put(each, result);
        }
        sent.forEach((each, result) -> {
            if (!each.settle(result)) {
                broker.topics().doubt(each.topic());
            }
        });
    }

    private boolean settle(Future<RecordMetadata> result) {
        try {
            Broker.await(result);
            delivered = true;
            failure = null;
        } catch (KafkaException e) {
            failure = e;
        }
        return delivered;
    }

    private boolean mayYetArrive() {
        return !delivered && !isRefused();
    }

    /** Whether the broker said no to it or to its topic, as opposed to not answering. */
    boolean isRefused() {
        return isAtFault()
                || failure instanceof InvalidTopicException
                || failure instanceof TopicAuthorizationException
                || failure instanceof PolicyViolationException;
    }

    /** Whether it was refused for what it is, so that another record might pass. */
    boolean isAtFault() {
        return failure instanceof RecordTooLargeException
                || failure instanceof RecordBatchTooLargeException
                || failure instanceof InvalidRecordException
                || failure instanceof InvalidTimestampException;
    }

    boolean isDelivered() {
        return delivered;
    }

    String topic() {
        return record.topic();
    }

    /** Why it was not delivered. */
    String problem() {
        return "Sending to " + topic() + " failed: "
                + (failure == null
                        ? "it did not answer a moment ago"
                        : Text.oneLine(String.valueOf(failure.getMessage())));
    }

    /** Lets it be sent again although it was refused. */
    void forgetFailure() {
        failure = null;
    }
}
