package dev.graphkeep.kafka;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What Kafka's clients are given: the user's settings, over defaults that notice an outage sooner than Kafka's and give
 * way to them.
 */
record ClientSettings(Map<String, String> given) {
    /** A dead letter must fit, whatever message it holds. */
    static final String LARGEST_MESSAGE = String.valueOf(16 << 20);

    private static final String TOPIC_PREFIX = "topic.prefix";
    private static final String STORE_ID = "store.id";

    /** One that is no number is left for the client to refuse. */
    private long millis(String name, long fallback) {
        String text = given.getOrDefault(name, "").strip();
        return text.matches("\\d{1,10}") ? Long.parseLong(text) : fallback;
    }

    /** What the name of every topic, and that of the engines' group, starts with. */
    String topicPrefix() {
        return given.getOrDefault(TOPIC_PREFIX, "").strip();
    }

    /** The id under which to publish, if it is not to be the store's own. */
    Optional<String> storeId() {
        return Optional.ofNullable(given.get(STORE_ID)).map(String::strip).filter(id -> !id.isEmpty());
    }

    private long linger() {
        return millis("linger.ms", 5);
    }

    /** Kafka wants a request's time to fit within a delivery's and a call's. */
    private long requestTimeout() {
        long room = Math.min(
                millis("delivery.timeout.ms", Long.MAX_VALUE) - linger(),
                millis("default.api.timeout.ms", Long.MAX_VALUE));
        return millis("request.timeout.ms", Math.max(1, Math.min(5000, room)));
    }

    private static String atMostAnInt(long millis) {
        return String.valueOf(Math.min(Integer.MAX_VALUE, millis));
    }

    private Map<String, Object> with(Map<String, String> defaults, Map<String, String> fixed) {
        Map<String, Object> all = new HashMap<>(Map.of(
                "request.timeout.ms",
                atMostAnInt(requestTimeout()),
                "default.api.timeout.ms",
                atMostAnInt(requestTimeout() + 3000),
                "metric.reporters",
                "",
                "enable.metrics.push",
                "false"));
        all.putAll(defaults);
        all.putAll(given);
        all.putAll(fixed);
        all.keySet().removeAll(Set.of(TOPIC_PREFIX, STORE_ID));
        return all;
    }

    Map<String, Object> admin() {
        return with(Map.of(), Map.of());
    }

    Map<String, Object> producer() {
        return with(
                Map.of(
                        "max.block.ms",
                        "5000",
                        "delivery.timeout.ms",
                        atMostAnInt(requestTimeout() + linger() + 10_000),
                        "max.request.size",
                        LARGEST_MESSAGE),
                Map.of("acks", "all"));
    }

    /** For a consumer that commits nothing by itself, in a group or with an empty name in none. */
    Map<String, Object> consumer(String group) {
        Map<String, Object> all = with(
                Map.of(
                        "auto.offset.reset",
                        "earliest",
                        "fetch.max.wait.ms",
                        "100",
                        "isolation.level",
                        "read_committed"),
                Map.of("enable.auto.commit", "false", "allow.auto.create.topics", "false"));
        // Under the newer protocol, the broker sets the session's length.
        if (!given.getOrDefault("group.protocol", "").strip().equalsIgnoreCase("consumer")) {
            all.putIfAbsent(
                    "session.timeout.ms", atMostAnInt(Math.max(10_000, 3 * millis("heartbeat.interval.ms", 0))));
        }
        all.compute("group.id", (name, own) -> group.isEmpty() ? null : group);
        return all;
    }

    String group() {
        return given.getOrDefault("group.id", topicPrefix() + "graphkeep-engines");
    }
}
