package dev.graphkeep.store.folder;

import dev.graphkeep.document.Syntax;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.StoreException;
import java.io.IOException;
import java.nio.file.Path;

/** What tells one folder-based back end from another. */
public interface Backend {
    /** The ledger of the graph in a folder, which need not exist yet. Nothing is read or written by this call. */
    Ledger ledger(GraphKey key, Path folder, FolderOptions options);

    /** The syntax of a new graph's files. */
    Syntax syntax();

    /** Whether its ledgers can {@link Ledger#prune}. */
    boolean canPrune();

    /** The outcome for a write that failed and changed nothing. */
    StoreException failure(IOException cause);
}
