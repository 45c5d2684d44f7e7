package dev.graphkeep.routing;

import dev.graphkeep.history.GraphKey;
import java.util.Optional;
import java.util.stream.Stream;

/** Where the current views come from: a store, or the updates topic. */
public interface Views {
    /** The view of a graph's active version, if it has one. */
    Optional<RoutingView> of(GraphKey key);

    /** The views of an account's graphs in one cluster, by id. */
    Stream<RoutingView> inCluster(String account, String cluster);
}
