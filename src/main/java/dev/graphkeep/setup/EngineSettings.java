package dev.graphkeep.setup;

import dev.graphkeep.history.GraphKey;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Routing and Kafka.
 *
 * @param kafka what is passed to Kafka's clients; empty when Kafka is not used
 * @param clusters those whose hops this server forwards, or none for all
 */
public record EngineSettings(Role role, Map<String, String> kafka, Set<String> clusters, long mostHops) {
    /** What a server does when there is Kafka. */
    public enum Role {
        /** Both of the others. */
        ALL,
        /** Keeps graphs, and publishes the active ones. */
        STORE,
        /** Forwards hops by the published graphs, and has no store. */
        ENGINE
    }

    static EngineSettings read(Source source) {
        Role role = source.choice("GRAPH_ROLE", Role.ALL);
        Optional<String> servers = source.text("GRAPH_KAFKA_BOOTSTRAP_SERVERS");
        if (role == Role.ENGINE && servers.isEmpty()) {
            throw new SettingException("GRAPH_ROLE=engine needs GRAPH_KAFKA_BOOTSTRAP_SERVERS");
        }
        if (!source.list("GRAPH_KAFKA_BOOTSTRAP_SERVERS").stream().allMatch(server -> server.matches(".+:\\d{1,5}"))) {
            throw source.refusal("GRAPH_KAFKA_BOOTSTRAP_SERVERS", "a comma-separated list of host:port");
        }
        if (!source.text("GRAPH_KAFKA_TOPIC_PREFIX").orElse("").matches("(?!__)[A-Za-z0-9._-]{0,64}")) {
            throw source.refusal(
                    "GRAPH_KAFKA_TOPIC_PREFIX",
                    "up to 64 letters, digits, dots, dashes and underscores that do not start with two underscores");
        }
        if (!source.text("GRAPH_KAFKA_STORE_ID").map(GraphKey::isName).orElse(true)) {
            throw source.refusal("GRAPH_KAFKA_STORE_ID", "letters, digits, dots, dashes and underscores");
        }
        Map<String, String> kafka = new HashMap<>(servers.isEmpty() ? Map.of() : source.below("GRAPH_KAFKA_"));
        // Some sources can be asked for a name that they do not list.
        if (servers.isPresent()) {
            kafka.put("bootstrap.servers", servers.get());
            source.text("GRAPH_KAFKA_TOPIC_PREFIX").ifPresent(given -> kafka.put("topic.prefix", given));
            source.text("GRAPH_KAFKA_STORE_ID").ifPresent(given -> kafka.put("store.id", given));
        }
        return new EngineSettings(
                role, kafka, Set.copyOf(source.list("GRAPH_CLUSTERS")), source.count("GRAPH_MAX_HOPS", 1000, 1));
    }

    public boolean hasStore() {
        return role != Role.ENGINE;
    }

    boolean serves(String cluster) {
        return clusters.isEmpty() || clusters.contains(cluster);
    }
}
