package dev.graphkeep.service;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import java.util.Optional;

/** Which graph {@code /api/graph} stands for, in each account. */
public final class ActiveDataset {
    public static final String DEFAULT = "main";

    private final GraphStore store;
    private final Optional<String> pinned;

    /** {@code pinned} is the id that the settings fix, if they do. */
    public ActiveDataset(GraphStore store, Optional<String> pinned) {
        this.store = store;
        this.pinned = pinned;
    }

    public GraphKey of(String account) {
        return new GraphKey(
                account, pinned.or(() -> store.activeDataset(account)).orElse(DEFAULT));
    }

    /** Writes the default down in a new store, so that people can see what there is to change. */
    public void initialise() {
        if (pinned.or(() -> store.activeDataset(GraphKey.DEFAULT_ACCOUNT)).isEmpty()) {
            store.activateDataset(GraphKey.of(DEFAULT));
        }
    }

    /** Switches to a graph, which need not have been saved yet, but must open if it has. */
    public void switchTo(GraphKey key) {
        if (pinned.isPresent()) {
            throw new StoreException.DatasetPinned("GRAPH_DATASET fixes it");
        }
        store.head(key);
        store.activateDataset(key);
    }
}
