package dev.graphkeep.store.folder;

import static java.util.Objects.requireNonNullElseGet;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.graphkeep.history.GraphKey;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The datasets that are in memory, bounded by their weight. One that has to make room is settled first. That is done
 * on the thread that needs the room, since a queue would hold what the cache let go. Only a large one, which can take
 * minutes, is left to the background, and is taken back if it is asked for meanwhile.
 */
final class Datasets {
    private static final long LARGE = 4 << 20;
    private static final int MOST_LEAVING = 2;

    private final Function<GraphKey, Dataset> opener;
    private final Executor background;
    private final Cache<GraphKey, Dataset> cache;
    private final Map<GraphKey, Dataset> leaving = new ConcurrentHashMap<>();

    Datasets(FolderOptions options, Function<GraphKey, Dataset> opener) {
        this.opener = opener;
        this.background = options.background();
        long kilobytes = options.cacheBytes() >> 10;
        this.cache = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(kilobytes)
                .expireAfterAccess(Duration.ofMinutes(30))
                // A graph that outweighs the cache must still stay in it, or each request would load it again.
                .<GraphKey, Dataset>weigher((key, dataset) -> (int) Math.min(dataset.weight() >> 10, kilobytes / 2))
                .removalListener((key, dataset, cause) -> {
                    if (key != null && dataset != null && cause.wasEvicted()) {
                        evicted(key, dataset);
                    }
                })
                .build();
    }

    private void evicted(GraphKey key, Dataset dataset) {
        if (leaving.containsValue(dataset)) {
            return;
        }
        if (dataset.weight() < LARGE || leaving.size() >= MOST_LEAVING || leaving.putIfAbsent(key, dataset) != null) {
            dataset.settle();
            return;
        }
        Runnable leave = () -> {
            dataset.settle();
            leaving.remove(key);
            // Again, for a save that came meanwhile and did not win it a place in the cache.
            dataset.settle();
        };
        try {
            background.execute(leave);
        } catch (RejectedExecutionException e) {
            leave.run();
        }
    }

    Dataset get(GraphKey key) {
        return cache.get(key, same -> requireNonNullElseGet(leaving.get(key), () -> opener.apply(key)));
    }

    /** Uses a graph's dataset, and then weighs it again. */
    <T> T using(GraphKey key, Function<Dataset, T> use) {
        Dataset dataset = get(key);
        long weight = dataset.weight();
        T result = use.apply(dataset);
        if (dataset.weight() >> 12 != weight >> 12) {
            cache.asMap().replace(key, dataset, dataset);
        }
        return result;
    }

    /** A dataset that is in memory. Asking does not count as using it. */
    Optional<Dataset> peek(GraphKey key) {
        return Optional.ofNullable(cache.policy().getIfPresentQuietly(key))
                .or(() -> Optional.ofNullable(leaving.get(key)));
    }

    Stream<Dataset> all() {
        return Stream.concat(cache.asMap().values().stream(), leaving.values().stream())
                .distinct();
    }

    void forget(GraphKey key) {
        cache.invalidate(key);
    }

    void forgetAll() {
        cache.invalidateAll();
    }
}
