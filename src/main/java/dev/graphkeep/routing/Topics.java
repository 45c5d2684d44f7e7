package dev.graphkeep.routing;

import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.Json;
import dev.graphkeep.history.GraphKey;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Kafka topics' names. */
public final class Topics {
    public static final String UPDATES = "graph-updates";
    public static final String HOPS = "graph-hops";
    public static final String DEAD_LETTERS = "graph-dead-letters";

    private static final Pattern LEGAL = Pattern.compile("(?!\\.\\.?$|__)[A-Za-z0-9._-]{1,249}");
    private static final Pattern PLAIN = Pattern.compile("[A-Za-z0-9-]{1,50}");

    private Topics() {}

    /** Whether a graph may send to a topic: Kafka must allow the name, and it must not carry Kafka's or Graphkeep's own records. */
    static boolean isUsable(String name) {
        return LEGAL.matcher(name).matches() && !name.equals(UPDATES) && !name.equals(DEAD_LETTERS);
    }

    /** Whether a name is one that is derived for another account's nodes. */
    static boolean isAnotherAccounts(String name, GraphKey graph) {
        return name.startsWith("graphkeep.") && !name.startsWith("graphkeep." + readable(graph.account()) + ".");
    }

    private static String readable(String part) {
        return part.substring(0, Math.min(part.length(), 50)).replaceAll("[^A-Za-z0-9-]", "-");
    }

    /** The topic of a node that names none. Where a part had to be altered, a hash keeps it apart from all others. */
    static String derived(GraphKey graph, String cluster, String node) {
        List<String> parts = List.of(graph.account(), cluster, graph.id(), node);
        if (parts.stream().allMatch(PLAIN.asMatchPredicate())) {
            return "graphkeep." + String.join(".", parts);
        }
        return parts.stream().map(Topics::readable).collect(Collectors.joining(".", "graphkeep.", "."))
                + Sha256.of(Json.compact(Json.texts(parts))).substring(0, 16);
    }
}
