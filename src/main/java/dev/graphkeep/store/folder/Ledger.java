package dev.graphkeep.store.folder;

import dev.graphkeep.disk.InDoubtException;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.change.Touched;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.tree.Meta;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The authoritative history of one graph, beside its working tree. {@link #isCurrent}, {@link #peek}, {@link #settled}
 * and the methods that read history may be called at any time; the others are called with the graph's lock held.
 */
public interface Ledger extends VersionControl {
    /** The folder for files that are no one else's business. */
    Path privateFolder();

    /** The names in the graph's folder that are the ledger's. */
    default Set<String> ownNames() {
        return Set.of();
    }

    /** Refuses a folder that this back end must not touch. It is called before anything is written, locks included. */
    void checkUsable() throws IOException;

    /** The newest entry, if it can be had without loading the graph. */
    Optional<Entry> peek() throws IOException;

    /**
     * Finds the newest whole version from whatever is stored, and if {@code recovery} allows, mends the ledger.
     *
     * @param tree the working tree, which may be all that is left
     * @param synced the last version that the tree is known to have held durably, or 0
     * @return null if the folder holds no graph
     */
    @Nullable
    Head load(WorkingTree tree, long synced, Recovery recovery) throws IOException;

    /** Checks, and if {@code recovery} allows mends, what the ledger keeps that follows from a loaded head. */
    void loaded(Head head, WorkingTree tree, Recovery recovery) throws IOException;

    /** Whether nothing has been added since this ledger last loaded, caught up or appended. It must be cheap. */
    boolean isCurrent() throws IOException;

    /** Reads what other writers added. Gives nothing if that takes a fresh {@link #load}. */
    Optional<Head> catchUp(Head head, WorkingTree tree) throws IOException;

    /** The slots that Graphkeep wrote in the versions after one, whose files a crash may have left behind. */
    default Predicate<Slot> writtenSince(long version, Head head) throws IOException {
        Touched touched = new Touched();
        try {
            for (Position at = Position.of(version); at.version() < head.version(); ) {
                for (Event event : log(at, head.entry().position(), 1000)) {
                    touched.add(event.changes());
                    at = event.entry().position();
                }
            }
            return Slot.reachedBy(touched)::contains;
        } catch (HistoryException e) {
            return slot -> true;
        }
    }

    /** Whether a tree with this meta file has received all of the head's files. */
    boolean isPublished(Head head, Meta meta);

    /** What remains to be done after the commit point. It is closed once the files are in place. */
    interface Appended extends AutoCloseable {
        Appended DONE = new Appended() {};

        /** The tree must be settled before the save is answered. */
        Appended SETTLE_AT_ONCE = new Appended() {};

        /** Called before the files are put in place. */
        default void finish() throws IOException {}

        @Override
        default void close() {}
    }

    /**
     * Appends an entry durably: the commit point. If it throws anything but {@link InDoubtException}, nothing
     * was appended.
     *
     * @param edits the files that are about to be put in place
     * @param tree the tree that they go into, for a hand edit's files, which are there already
     */
    Appended append(Event event, Delta delta, List<WorkingTree.Edit> edits, WorkingTree tree) throws IOException;

    /** Called once the tree holds a version durably. No lock is held. */
    void settled(Snapshot snapshot) throws IOException;

    Snapshot read(long version) throws IOException;

    List<Entry> versions(long before, int limit) throws IOException;

    List<Event> log(Position after, Position last, int limit) throws IOException;

    /** Reads all of the history, and names what is wrong with it. */
    List<String> verify() throws IOException;

    /** See {@link GraphStore#seals}. */
    Map<Long, String> seals(long before, int limit) throws IOException;

    /** See {@link GraphStore#redact}. The ledger must be loaded again afterwards. */
    default void redact(Redaction redaction, Entry move) throws IOException {
        throw new UnsupportedOperationException("This history is never rewritten");
    }

    /** Erases a text from what the ledger holds beside its readable versions, or only finds it. Returns the files. */
    default List<String> redactLeftovers(Redaction redaction, boolean dryRun) throws IOException {
        return List.of();
    }

    /** Removes the versions below {@code oldest} but the spared ones. The ledger must be loaded again afterwards. */
    default void prune(long oldest, Set<Long> spared) throws IOException {
        throw new UnsupportedOperationException("This history is never rewritten");
    }
}
