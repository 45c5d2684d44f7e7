package dev.graphkeep.cli;

import static java.util.Objects.requireNonNullElse;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.setup.StoreSettings;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import dev.graphkeep.store.RecoveryReport;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.transfer.Copier;
import dev.graphkeep.transfer.TransferException;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code graphkeep copy}. */
@Command(
        name = "copy",
        description = "Copy graphs with their history to another store. A second run copies only what is new.")
final class Copy extends Subcommand {
    @Option(names = "--from", required = true, paramLabel = "STORE", description = ADDRESSES)
    private String from;

    @Option(
            names = "--to",
            required = true,
            paramLabel = "STORE",
            description = "The same. It is created if it is missing.")
    private String to;

    @Option(names = "--graph", paramLabel = "ID", description = "Only this graph.")
    private @Nullable String graph;

    @Option(names = "--account", description = "Only this account. With --graph the default is the default account.")
    private @Nullable String account;

    @Override
    public Integer call() throws IOException {
        StoreSettings settings = settings().store();
        if (isSame(settings.at(from), settings.at(to))) {
            throw new CommandFailed("--from and --to are the same store");
        }
        try (GraphStore source = settings.at(from).openToRead();
                GraphStore target = settings.at(to).open(Runnable::run)) {
            Copier copier = new Copier(source, target, settings.lockTimeout(), this::progress);
            List<String> failures = new ArrayList<>();
            List<GraphKey> keys = keys(source);
            if (keys.isEmpty()) {
                throw new CommandFailed("There is no graph " + (account == null ? "" : "of account " + account + " ")
                        + "in " + settings.at(from).location());
            }
            for (GraphKey key : keys) {
                try {
                    Copier.Copied copied = copier.copy(key);
                    printLeftOut(source, key);
                    copied.gaps().forEach(gap -> print(key + ": left out: " + gap));
                    print(key + ": copied " + count(copied.versions(), "version") + "; both are at version "
                            + copied.head() + " and match");
                } catch (TransferException | HistoryException | StoreException.Refused | StoreException.IdTaken e) {
                    print(key + ": not copied");
                    failures.add(String.valueOf(e.getMessage()));
                }
            }
            if (!failures.isEmpty()) {
                throw new CommandFailed(RecoveryReport.abridge(failures));
            }
            for (String each : graph == null ? accounts(source) : List.<String>of()) {
                source.activeDataset(each)
                        .filter(id -> !target.activeDataset(each).equals(Optional.of(id)))
                        .ifPresent(id -> target.activateDataset(new GraphKey(each, id)));
            }
            return 0;
        }
    }

    private List<GraphKey> keys(GraphStore source) {
        if (graph != null) {
            return List.of(new GraphKey(requireNonNullElse(account, GraphKey.DEFAULT_ACCOUNT), graph));
        }
        return accounts(source).stream()
                .flatMap(each -> source.list(each, "", listed -> true, Integer.MAX_VALUE).stream())
                .map(Listed::key)
                .toList();
    }

    private List<String> accounts(GraphStore source) {
        return account == null ? source.accounts() : List.of(GraphKey.requireName("account", account));
    }

    private static boolean isSame(StoreSettings one, StoreSettings other) throws IOException {
        if (one.kind() == StoreSettings.Kind.POSTGRES) {
            return other.kind() == one.kind()
                    && one.database().url().equals(other.database().url());
        }
        return other.kind() != StoreSettings.Kind.POSTGRES
                && Files.exists(one.dataPath())
                && Files.exists(other.dataPath())
                && Files.isSameFile(one.dataPath(), other.dataPath());
    }
}
