package dev.graphkeep.kafka;

import dev.graphkeep.document.Text;
import dev.graphkeep.routing.Topics;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** Creates missing topics, checks the settings of Graphkeep's own, and keeps what is wrong with them for health. */
final class TopicAdmin {
    /** How often a running server looks at a topic again. */
    static final Duration CHECK_EVERY = Duration.ofSeconds(3);

    private static final Logger LOG = Logger.getLogger(TopicAdmin.class.getName());
    private static final String POLICY = "cleanup.policy";
    private static final String SIZE = "max.message.bytes";

    private final Broker broker;
    private final Set<String> existing = ConcurrentHashMap.newKeySet();
    private final Map<String, String> problems = new ConcurrentSkipListMap<>();
    private final Map<String, Long> lastRefused = new ConcurrentHashMap<>();

    TopicAdmin(Broker broker) {
        this.broker = broker;
    }

    /** A topic as it is now. One that is deleted and made again has another id. */
    record Found(Uuid id, List<TopicPartition> partitions) {}

    /** Makes sure of a topic, unless that has been done since it was last {@linkplain #doubt doubted}. */
    void ensureOnce(String topic) {
        if (!existing.contains(topic)) {
            ensure(topic);
        }
    }

    /** Has the next send to a topic look whether it is still there. */
    void doubt(String topic) {
        existing.remove(topic);
    }

    /** Throws unless the cluster answers. */
    void requireCluster() {
        Broker.await(broker.admin().describeCluster().clusterId());
    }

    /** Finds a topic, and creates it if it is missing. A new one may take a moment to show. */
    Found ensure(String topic) {
        for (int attempt = 0; attempt < 30; attempt++) {
            try {
                TopicDescription found = Broker.await(
                                broker.admin().describeTopics(List.of(topic)).allTopicNames())
                        .values()
                        .iterator()
                        .next();
                existing.add(topic);
                return new Found(
                        found.topicId(),
                        found.partitions().stream()
                                .map(each -> new TopicPartition(topic, each.partition()))
                                .toList());
            } catch (UnknownTopicOrPartitionException e) {
                if (attempt % 10 == 0) {
                    create(topic);
                }
                LockSupport.parkNanos(100_000_000);
            } catch (TopicAuthorizationException e) {
                throw new TopicAuthorizationException("Not authorized to use the topic " + topic);
            }
        }
        throw new UnknownTopicOrPartitionException("The topic " + topic + " does not exist");
    }

    private void create(String topic) {
        Optional<Integer> partitions = Optional.of(12).filter(many -> topic.equals(broker.topic(Topics.HOPS)));
        try {
            NewTopic plain = new NewTopic(topic, partitions, Optional.empty()).configs(needs(topic));
            Broker.await(broker.admin()
                    .createTopics(List.of(new NewTopic(topic, partitions, replicas(plain)).configs(needs(topic))))
                    .all());
        } catch (TopicExistsException e) {
            LOG.log(Level.FINE, "Another server made it first", e);
        } catch (AuthorizationException e) {
            throw new TopicAuthorizationException(
                    "The topic " + topic + " does not exist, and Graphkeep may not create it");
        }
    }

    /** The cluster's default, unless that is Kafka's own single replica on a cluster that could hold more. */
    private Optional<Short> replicas(NewTopic topic) {
        int brokers = Broker.await(broker.admin().describeCluster().nodes()).size();
        try {
            boolean single = brokers > 1
                    && Broker.await(broker.admin()
                                    .createTopics(List.of(topic), new CreateTopicsOptions().validateOnly(true))
                                    .replicationFactor(topic.name()))
                            == 1;
            return single ? Optional.of((short) Math.min(3, brokers)) : Optional.empty();
        } catch (AuthorizationException e) {
            return Optional.empty();
        }
    }

    private Map<String, String> needs(String topic) {
        if (topic.equals(broker.topic(Topics.UPDATES)) || topic.equals(broker.topic(Topics.REPLAYS))) {
            return Map.of(POLICY, "compact");
        }
        if (topic.equals(broker.topic(Topics.DEAD_LETTERS))) {
            return Map.of(POLICY, "delete", SIZE, ClientSettings.LARGEST_MESSAGE);
        }
        return topic.equals(broker.topic(Topics.HOPS)) ? Map.of(POLICY, "delete") : Map.of();
    }

    /** Finds one of Graphkeep's own topics, and mends its settings or notes what is wrong with them. */
    Found check(String topic) {
        Found found = ensure(topic);
        // A broker logs each request that it refuses, so those are not repeated as often.
        Long refused = lastRefused.get(topic);
        if (refused != null && System.nanoTime() - refused < TimeUnit.MINUTES.toNanos(1)) {
            return found;
        }
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        try {
            org.apache.kafka.clients.admin.Config config = Broker.await(
                            broker.admin().describeConfigs(List.of(resource)).all())
                    .values()
                    .iterator()
                    .next();
            needs(topic).forEach((name, wanted) -> note(topic + " " + name, mend(resource, config.get(name), wanted)));
            note(topic, Optional.empty());
        } catch (AuthorizationException e) {
            lastRefused.put(topic, System.nanoTime());
            note(
                    topic,
                    Optional.of(
                            "The settings of " + topic + " cannot be checked without the DescribeConfigs right on it"));
        }
        return found;
    }

    /** Returns what is still wrong. Compaction is never turned off, since retention would then delete old records. */
    private Optional<String> mend(ConfigResource topic, @Nullable ConfigEntry setting, String wanted) {
        if (setting == null
                || setting.value() == null
                || setting.value().equals(wanted)
                || (setting.name().equals(SIZE) && Long.parseLong(setting.value()) > Long.parseLong(wanted))) {
            return Optional.empty();
        }
        String problem = topic.name() + " has " + setting.name() + "=" + setting.value() + ", and needs " + wanted;
        if (wanted.equals("delete")) {
            return Optional.of(problem + ", or it loses messages that share a key");
        }
        try {
            Broker.await(broker.admin()
                    .incrementalAlterConfigs(Map.of(
                            topic,
                            List.of(new AlterConfigOp(
                                    new ConfigEntry(setting.name(), wanted), AlterConfigOp.OpType.SET))))
                    .all());
            LOG.warning(problem + ", which is now set");
            return Optional.empty();
        } catch (RetriableException e) {
            throw e;
        } catch (ApiException e) {
            lastRefused.put(topic.name(), System.nanoTime());
            return Optional.of(problem + ", which Graphkeep may not set: " + e.getMessage());
        }
    }

    /** Sets or clears the problem of one subject. The same news is logged once. */
    void note(String subject, Optional<String> problem) {
        if (problem.isEmpty()) {
            problems.remove(subject);
        } else if (!problem.get().equals(problems.put(subject, problem.get()))) {
            LOG.warning(Text.oneLine(problem.get()));
        }
    }

    List<String> problems() {
        return List.copyOf(problems.values());
    }
}
