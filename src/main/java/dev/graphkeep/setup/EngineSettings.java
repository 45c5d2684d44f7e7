package dev.graphkeep.setup;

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
        Map<String, String> kafka = new HashMap<>(servers.isEmpty() ? Map.of() : source.below("GRAPH_KAFKA_"));
        servers.ifPresent(given -> kafka.put("bootstrap.servers", given));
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
