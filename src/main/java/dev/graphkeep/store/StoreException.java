package dev.graphkeep.store;

import dev.graphkeep.document.Text;
import dev.graphkeep.history.GraphKey;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a call to a store can end other than well. Messages are fit for clients: they hold no path of the server. */
public abstract sealed class StoreException extends RuntimeException {
    private StoreException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }

    /** The graph has moved on since the caller read it. Nothing was changed. */
    public static final class Stale extends StoreException {
        public Stale(GraphKey key) {
            super("Graph \"" + key.id() + "\" has changed", null);
        }
    }

    /** Another writer kept a lock for too long. Nothing was changed. */
    public static final class LockTimeout extends StoreException {
        public LockTimeout(String message) {
            super(message, null);
        }
    }

    /** A new graph's id differs from an existing one by case alone. */
    public static final class IdTaken extends StoreException {
        public IdTaken(String id, String existing) {
            super("The id \"" + id + "\" differs from the graph \"" + existing + "\" by case alone", null);
        }
    }

    /** Writing failed. Nothing was changed. */
    public static final class PersistFailed extends StoreException {
        public PersistFailed(String reason, Throwable cause) {
            super("Nothing was saved: " + reason, cause);
        }
    }

    /** Making a Git commit failed. Nothing was changed. */
    public static final class CommitFailed extends StoreException {
        public CommitFailed(String reason, Throwable cause) {
            super("Nothing was committed: " + reason, cause);
        }
    }

    /** A person is in the middle of something in the repository. Nothing was changed. */
    public static final class RepositoryBusy extends StoreException {
        public RepositoryBusy(String message) {
            super(message, null);
        }
    }

    /** A purge would erase more than the graph. Nothing was changed. */
    public static final class PurgeRefused extends StoreException {
        public PurgeRefused(GraphKey key, List<String> foreign) {
            super(
                    "Graph \"" + key.id() + "\" is not purged, since that would also erase what is not the graph's: "
                            + Text.abridge(foreign, 20) + ". Move that away first, or remove the folder by hand",
                    null);
        }
    }

    /** The append may or may not have landed. Reading the graph tells which. */
    public static final class OutcomeUnknown extends StoreException {
        public OutcomeUnknown(String reason, Throwable cause) {
            super(
                    "The save may or may not have been stored; send it again if it had an Idempotency-Key, or else read the graph to find out: "
                            + reason,
                    cause);
        }
    }

    /** The storage cannot be reached just now. */
    public static final class Unavailable extends StoreException {
        public Unavailable(String message, @Nullable Throwable cause) {
            super(message, cause);
        }
    }

    /** The data is not in a form that this store may touch. An operator must act, as the message says. */
    public static final class Refused extends StoreException {
        public Refused(String message) {
            super(message, null);
        }

        public static Refused newerFormat(String file, long format) {
            return new Refused(file + " has format " + format
                    + ", which is newer than this Graphkeep knows; upgrade Graphkeep to open it");
        }

        /** Someone has made a repository of a folder of the filesystem store. */
        public static Refused journalInRepository(GraphKey key) {
            return new Refused(
                    "Graph \"" + key.id()
                            + "\" has its history in journal.ndjson, and is also a Git working tree. Move .git out of its folder, and use the filesystem store; to keep it in Git, then run bin/graphkeep copy --from fs:<GRAPH_DATA_PATH> --to git:<new folder>");
        }
    }

    /** The active dataset is fixed by how the store is set up. */
    public static final class DatasetPinned extends StoreException {
        public DatasetPinned(String reason) {
            super("The active dataset cannot be switched: " + reason, null);
        }
    }
}
