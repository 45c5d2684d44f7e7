package dev.graphkeep.routing;

import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.history.GraphKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides where hops go, by the views as they are at that moment.
 *
 * @param mostHops ends a loop whose edges set no limit
 * @param topicPrefix goes before every topic, also one that a graph names
 */
public record Router(Views views, long mostHops, String topicPrefix) {
    public Router(Views views, long mostHops) {
        this(views, mostHops, "");
    }

    public Decision route(RoutingView view, Hop hop) {
        Decision decision = new Decision(view.version(), new ArrayList<>(), new ArrayList<>());
        List<RoutingView.Exit> exits =
                view.stop(hop.node()).map(RoutingView.Stop::exits).orElse(null);
        if (exits == null) {
            decision.failures().add(unknown(view, hop.node(), null));
            return decision;
        }
        Map<String, Object> variables = exits.stream().allMatch(exit -> exit.condition() == null)
                ? Map.of()
                : Map.of("document", Condition.value(hop.document()), "metadata", Condition.value(hop.metadata()));
        for (RoutingView.Exit exit : exits) {
            try {
                if (exit.condition() == null || exit.condition().test(variables)) {
                    take(view, exit, hop, decision);
                }
            } catch (Condition.Undecided e) {
                decision.failures()
                        .add(new Decision.Failure(
                                Decision.Reason.CONDITION_ERROR,
                                exit.edge().id(),
                                "The condition of edge "
                                        + Text.quote(exit.edge().id()) + " failed: " + e.getMessage()));
            }
        }
        return decision;
    }

    private void take(RoutingView view, RoutingView.Exit exit, Hop hop, Decision decision) {
        Edge edge = exit.edge();
        long limit = exit.maxHops() > 0 ? exit.maxHops() : mostHops;
        if (hop.hops() >= limit) {
            decision.failures()
                    .add(new Decision.Failure(
                            Decision.Reason.MAX_HOPS,
                            edge.id(),
                            "The message has made " + hop.hops() + " hops, and edge " + Text.quote(edge.id())
                                    + " allows " + limit + (exit.maxHops() > 0 ? " (maxHops)" : " (GRAPH_MAX_HOPS)")));
            return;
        }
        Optional<String> named = RoutingFields.text(edge, "toGraphId").filter(GraphKey::isName);
        Optional<String> cluster = RoutingFields.text(edge, "toClusterId");
        Optional<RoutingView> home = named.isPresent()
                ? views.of(view.key().sibling(named.get()))
                : homeOf(edge.target(), cluster.orElse(view.cluster()), view);
        Optional<RoutingView.Stop> stop = home.flatMap(found -> found.stop(edge.target()));
        if (home.isPresent() && stop.isEmpty()) {
            decision.failures().add(unknown(home.get(), edge.target(), edge.id()));
            return;
        }
        // A cluster of which no graph is known may be kept elsewhere, so only its topic's name is derived.
        if (home.isEmpty()
                && RoutingFields.text(edge, "kafkaTopic").isEmpty()
                && views.inCluster(view.key().account(), cluster.orElse(view.cluster()))
                        .findAny()
                        .isPresent()) {
            decision.failures()
                    .add(new Decision.Failure(
                            Decision.Reason.UNKNOWN_NODE,
                            edge.id(),
                            "No active graph that edge " + Text.quote(edge.id()) + " leads to has the node "
                                    + Text.quote(edge.target())));
            return;
        }
        GraphKey graph = home.map(RoutingView::key)
                .orElse(view.key().sibling(named.orElse(view.key().id())));
        String clusterId = home.map(RoutingView::cluster).or(() -> cluster).orElse(view.cluster());
        String topic = RoutingFields.text(edge, "kafkaTopic")
                .or(() -> stop.map(RoutingView.Stop::topic))
                .orElseGet(() -> Topics.derived(graph, clusterId, edge.target()));
        Supplier<Stream<String>> ownDerived = () -> Stream.concat(
                Stream.of(Topics.derived(graph, clusterId, edge.target())),
                views.inCluster(graph.account(), clusterId).flatMap(RoutingView::derivedTopics));
        if (Topics.isUsable(topic)
                && Topics.isUsable(topicPrefix + topic)
                && !Topics.isAnotherAccounts(topic, view.key(), ownDerived)) {
            decision.next()
                    .add(new Decision.Next(
                            edge.id(),
                            graph.id(),
                            edge.target(),
                            clusterId,
                            topicPrefix + topic,
                            stop.map(found -> found.node().json().get("config")).orElse(null)));
        } else {
            decision.failures()
                    .add(new Decision.Failure(
                            Decision.Reason.UNDELIVERABLE,
                            edge.id(),
                            "The topic " + Text.quote(topic) + " is reserved, too long, or another account's"));
        }
    }

    /** An edge that names only a cluster leads to the first active graph there that has its target. */
    private Optional<RoutingView> homeOf(String node, String cluster, RoutingView view) {
        if (cluster.equals(view.cluster()) && view.stop(node).isPresent()) {
            return Optional.of(view);
        }
        return views.inCluster(view.key().account(), cluster)
                .filter(other -> other.stop(node).isPresent())
                .findFirst();
    }

    private static Decision.Failure unknown(RoutingView view, String node, @Nullable String edge) {
        return new Decision.Failure(
                Decision.Reason.UNKNOWN_NODE,
                edge,
                "There is no node " + Text.quote(node) + " in version " + view.version() + " of graph \""
                        + view.key().id() + "\"");
    }
}
