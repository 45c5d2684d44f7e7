package dev.graphkeep.routing;

import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.Json;
import dev.graphkeep.history.GraphKey;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Kafka topics' names, without any prefix. */
public final class Topics {
    public static final String UPDATES = "graph-updates";
    public static final String HOPS = "graph-hops";
    public static final String DEAD_LETTERS = "graph-dead-letters";
    public static final String REPLAYS = "graphkeep-replays";

    private static final Pattern LEGAL = Pattern.compile("(?!\\.\\.?$)[A-Za-z0-9._-]{1,249}");
    private static final Pattern PLAIN = Pattern.compile("[A-Za-z0-9-]{1,50}");

    private Topics() {}

    /**
     * Whether a graph may send to a topic: Kafka must allow the name, and it must not carry Kafka's or Graphkeep's own
     * records.
     */
    static boolean isUsable(String name) {
        return LEGAL.matcher(name).matches() && !isReserved(name);
    }

    static boolean isReserved(String name) {
        return name.startsWith("__") || List.of(UPDATES, DEAD_LETTERS, REPLAYS).contains(name);
    }

    /**
     * Whether a name is, or may be, one that is derived for another account's nodes.
     *
     * @param ownDerived names that are known to be derived for this account
     */
    static boolean isAnotherAccounts(String name, GraphKey graph, Supplier<Stream<String>> ownDerived) {
        if (!name.startsWith("graphkeep.")) {
            return false;
        }
        String[] parts = name.split("\\.", -1);
        if (parts.length < 3 || !parts[1].equals(readable(graph.account()))) {
            return true;
        }
        if (parts.length == 5) {
            return !parts[1].equals(graph.account());
        }
        // Several accounts simplify to a name that has a dash or is cut short, and only the hash tells them apart.
        return parts.length == 6
                && parts[5].matches("[0-9a-f]{16}")
                && parts[1].matches(".*-.*|.{50}")
                && !parts[5].equals(hash(List.of(graph.account(), parts[2], parts[3], parts[4])))
                && ownDerived.get().noneMatch(name::equals);
    }

    private static String hash(List<String> parts) {
        return Sha256.of(Json.compact(Json.texts(parts))).substring(0, 16);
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
        return parts.stream().map(Topics::readable).collect(Collectors.joining(".", "graphkeep.", ".")) + hash(parts);
    }
}
