package dev.graphkeep.follow;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.Listed;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;

/** Something that mirrors the store's graphs, and knows by itself how far it has got with each. */
public interface Follower extends AutoCloseable {
    /** Its name in health, metrics and the log. */
    String name();

    /** The graphs that it holds anything of, so that one that was purged while it was not looking is noticed. */
    Set<GraphKey> held() throws IOException;

    /** Catches up with a graph. {@code now} is empty if the graph is gone. Doing it again must do no harm. */
    void catchUp(GraphKey key, Optional<Listed> now) throws IOException;

    /** Lets go of what it holds open. */
    @Override
    default void close() {}
}
