package dev.graphkeep.store.fs;

import dev.graphkeep.journal.Journal;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.store.FaultContract;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.folder.FolderOptions;
import dev.graphkeep.testing.Folders;
import java.nio.file.Path;
import java.util.Set;

class FsFaultTest extends FaultContract {
    /** Every third save is a checkpoint, so the scenarios hold both kinds of line. */
    @Override
    protected GraphStore open(FolderOptions options) {
        return new FsBackend(3, TornWrite.ABORT).open(options);
    }

    @Override
    protected void tearHistory(Path graphFolder) {
        Path journal = graphFolder.resolve(Journal.FILE);
        Folders.write(journal, Folders.text(journal).replace("save 2", "sove 2") + "{\"version\":4,\"times");
    }

    @Override
    protected Set<Long> unreadableAfterTearing() {
        return Set.of(2L);
    }
}
