package dev.graphkeep.cli;

import dev.graphkeep.backup.Restorer;
import dev.graphkeep.backup.TierFolder;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.journal.RestoreException;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.RecoveryReport;
import dev.graphkeep.store.StoreException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code graphkeep restore}. */
@Command(
        name = "restore",
        description = "Restore one graph or a whole store from a backup tier, or list what a tier holds.")
final class Restore extends GraphCommand {
    @Option(
            names = "--tier",
            required = true,
            paramLabel = "DIR",
            description = "The tier's folder, or its name in the settings.")
    private String tier;

    @ArgGroup(multiplicity = "1")
    private Scope scope;

    /** Exactly one of these is given. */
    static final class Scope {
        @Option(
                names = "--graph",
                paramLabel = "ID",
                description = "One graph: as a new version, or with its history into a store that lacks it.")
        private @Nullable String graph;

        @Option(names = "--all", description = "Every graph of every account, or of --account, with its history.")
        private boolean all;

        @Option(names = "--list", description = "Show what --all would choose from, and change nothing.")
        private boolean list;
    }

    @Option(names = "--to-version", paramLabel = "N", description = "With --graph. Default: the newest.")
    private @Nullable Long toVersion;

    @Option(
            names = "--torn",
            paramLabel = "skip|abort",
            defaultValue = "abort",
            description = "What to do at damage or a gap in the middle. Default: abort.")
    private TornWrite torn;

    @Override
    void run(Graphkeep graphkeep) throws IOException {
        TierFolder folder = new TierFolder(graphkeep.settings().tierFolder(tier).orElse(Path.of(tier)));
        Restorer restorer = new Restorer(graphkeep.store(), graphkeep.saves());
        if (scope.graph != null) {
            restoreOne(graphkeep, restorer, folder, key(graphkeep, scope.graph));
        } else if (toVersion != null) {
            throw new CommandFailed("--to-version needs --graph, since each graph numbers its own versions");
        } else if (scope.all) {
            restoreAll(graphkeep, restorer, folder);
        } else if (scope.list) {
            for (GraphKey key : keys(folder)) {
                print(key + ": " + folder.describe(key));
            }
        }
    }

    private List<GraphKey> keys(TierFolder folder) throws IOException {
        List<GraphKey> keys = folder.keys().stream()
                .filter(key -> givenAccount().map(key.account()::equals).orElse(true))
                .toList();
        if (keys.isEmpty()) {
            throw new CommandFailed("There is no graph "
                    + givenAccount().map(name -> "of account " + name + " ").orElse("") + "in a tier at "
                    + folder.folder());
        }
        return keys;
    }

    private void restoreOne(Graphkeep graphkeep, Restorer restorer, TierFolder folder, GraphKey key)
            throws IOException {
        Restorer.Restored restored = restorer.restore(
                folder.folder(), key, Optional.ofNullable(toVersion), torn, () -> intent(graphkeep, ""));
        restored.report().notes().forEach(note -> print("Skipped: " + note));
        print(restored.report().describe());
        printStanding(graphkeep, key);
    }

    private void restoreAll(Graphkeep graphkeep, Restorer restorer, TierFolder folder) throws IOException {
        List<GraphKey> keys = keys(folder);
        // First, while the store still shows whether it has an active dataset of its own.
        for (GraphKey key : keys) {
            restorer.restoreActiveDataset(folder, key);
        }
        List<String> failures = new ArrayList<>();
        int restored = 0;
        for (GraphKey key : keys) {
            if (folder.isPurged(key)) {
                print(key + ": left out, since it was purged; --graph brings it back");
                continue;
            }
            progress("Restoring " + key);
            try {
                restorer.restoreHistory(folder, key, torn, graphkeep.settings()::deadline)
                        .forEach(note -> print(key + ": left out: " + note));
                printStanding(graphkeep, key);
                restored++;
            } catch (RestoreException
                    | HistoryException
                    | StoreException.Refused
                    | StoreException.IdTaken
                    | StoreException.RepositoryBusy e) {
                print(key + ": not restored");
                failures.add(key + ": " + e.getMessage());
            }
        }
        print("Restored " + count(restored, "graph"));
        if (!failures.isEmpty()) {
            throw new CommandFailed(RecoveryReport.abridge(failures));
        }
    }

    private void printStanding(Graphkeep graphkeep, GraphKey key) {
        Head head = graphkeep.store().head(key).orElseThrow(() -> HistoryException.NotFound.graph(key));
        long active = head.standing().activeVersion();
        print(key + " is now at version " + head.version()
                + (active == head.version()
                        ? ""
                        : active == 0 ? ", with no active version" : ", with version " + active + " active")
                + (head.standing().deleted() ? ", and deleted as it was" : ""));
    }
}
