package dev.graphkeep.service;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.routing.RoutingView;
import dev.graphkeep.routing.Views;
import dev.graphkeep.template.Registry;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Routing views straight from the store. Each use checks which version is active, so a save shows at the very next hop. */
public final class StoreViews implements Views {
    private final Graphs graphs;
    private final Supplier<Registry> registry;
    private final Cache<GraphKey, Kept> kept = Caffeine.newBuilder()
            .executor(Runnable::run)
            .softValues()
            .expireAfterAccess(Duration.ofHours(1))
            .build();

    /** A view, the entry that it was made at, and the registry that its nodes' config was stripped by. */
    private record Kept(RoutingView view, Entry entry, Registry registry) {}

    public StoreViews(Graphs graphs, Supplier<Registry> registry) {
        this.graphs = graphs;
        this.registry = registry;
    }

    @Override
    public Optional<RoutingView> of(GraphKey key) {
        return graphs.find(key)
                .filter(head -> head.standing().activeVersion() > 0
                        && !head.entry().outline().isConversation())
                .map(head -> {
                    Registry current = registry.get();
                    Kept old = kept.getIfPresent(key);

                    if (old != null
                            && old.registry().equals(current)
                            && old.entry().isSameAs(head.entry())) {
                        return old.view();
                    }
                    RoutingView view = new RoutingView(
                            key, graphs.version(key, head.standing().activeVersion()), current::withoutUnknownKeys);
                    kept.put(key, new Kept(view, head.entry(), current));
                    return view;
                });
    }

    @Override
    public Stream<RoutingView> inCluster(String account, String cluster) {
        return graphs.activeIds(account, cluster, "", Integer.MAX_VALUE - 1).items().stream()
                .flatMap(listed -> Graphs.ifReadable(listed.key(), () -> of(listed.key())).stream()
                        .flatMap(Optional::stream));
    }
}
