package dev.graphkeep.store.fs;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.folder.Backend;
import dev.graphkeep.store.folder.FolderOptions;
import dev.graphkeep.store.folder.FolderStore;
import dev.graphkeep.store.folder.Ledger;
import java.io.IOException;
import java.nio.file.Path;

/**
 * The filesystem back end.
 *
 * @param checkpointEvery how many saves force a checkpoint and a snapshot; 0 leaves it to the size of the changes
 * @param tornWrite what a load does when it needs a damaged line from the middle of a journal
 */
public record FsBackend(int checkpointEvery, TornWrite tornWrite) implements Backend {
    public GraphStore open(FolderOptions options) {
        return new FolderStore(options, this);
    }

    @Override
    public Ledger ledger(GraphKey key, Path folder, FolderOptions options) {
        return new JournalLedger(key, folder, this);
    }

    @Override
    public Syntax syntax() {
        return Syntax.YAML;
    }

    @Override
    public StoreException failure(IOException cause) {
        return new StoreException.PersistFailed(Disk.describe(cause), cause);
    }

    @Override
    public boolean canPrune() {
        return true;
    }
}
