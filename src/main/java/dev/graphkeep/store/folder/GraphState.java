package dev.graphkeep.store.folder;

import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.store.Observers;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What this process knows of one graph's folder: its head, and how far that can be relied on. Every transition is made
 * with the graph's lock held. The package's documentation has the states, and says why reading them needs no lock.
 */
final class GraphState {
    /** How much of what is in memory can be relied on. */
    private enum Phase {
        UNLOADED,
        TREE_MAY_LAG,
        TREE_UNCHECKED,
        IN_STEP
    }

    /** What the holder of the graph's lock is doing, as far as a reader without it must know. */
    private enum Holder {
        NONE,
        REFRESHING,
        EXCLUSIVE
    }

    private final GraphKey key;
    private final Observers observers;
    private volatile @Nullable Head head;
    private volatile Phase phase = Phase.UNLOADED;
    private volatile Holder holder = Holder.NONE;

    GraphState(GraphKey key, Observers observers) {
        this.key = key;
        this.observers = observers;
    }

    @Nullable
    Head head() {
        return head;
    }

    /** The head's version, or 0. */
    long version() {
        Head known = head;
        return known == null ? 0 : known.version();
    }

    boolean isLoaded() {
        return phase != Phase.UNLOADED;
    }

    /** Whether the tree is known to have received every save, so that any difference in it is someone else's doing. */
    boolean isRecovered() {
        return phase.compareTo(Phase.TREE_UNCHECKED) >= 0;
    }

    boolean isInStep() {
        return phase == Phase.IN_STEP;
    }

    /** Whether this process holds the right to append, so that no other can. */
    boolean isExclusive() {
        return holder == Holder.EXCLUSIVE;
    }

    /** Whether a reader may take the head without the lock. The order of these checks is what makes that safe. */
    boolean isReadableWithoutLock(Ledger ledger) throws IOException {
        return head != null && (isExclusive() || ledger.isCurrent()) && holder != Holder.REFRESHING && isLoaded();
    }

    /** Nothing in memory can be relied on until the folder has been loaded. */
    void invalidate() {
        phase = Phase.UNLOADED;
    }

    /** The head is right, but the tree may lack some of its files. */
    void treeMayLag() {
        phase = Phase.TREE_MAY_LAG;
    }

    /** The tree has every save, and also something that this process has not taken in. */
    void treeNeedsChecking() {
        phase = Phase.TREE_UNCHECKED;
    }

    /** The tree has been compared with the head, and nothing is left to do. */
    void treeChecked() {
        phase = Phase.IN_STEP;
    }

    /** The folder has gone. */
    void forget() {
        invalidate();
        moveTo(null, null);
        observers.damaged(key, List.of());
    }

    /** Shows a new head to readers, and tells listeners if it differs. */
    void moveTo(@Nullable Head next, @Nullable Event event) {
        boolean moved = !Head.same(head, next);
        head = next;
        if (moved) {
            observers.changed(key, event);
        }
    }

    void beginRefresh() {
        holder = Holder.REFRESHING;
    }

    void beginExclusive() {
        holder = Holder.EXCLUSIVE;
    }

    /** Ends a refresh or exclusive work. */
    void endLockedWork() {
        holder = Holder.NONE;
    }
}
