package dev.graphkeep.setup;

import dev.graphkeep.database.Database;
import dev.graphkeep.document.Text;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.service.ActiveDataset;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.folder.FolderOptions;
import dev.graphkeep.store.fs.FsBackend;
import dev.graphkeep.store.git.ExternalEdits;
import dev.graphkeep.store.git.GitBackend;
import dev.graphkeep.store.postgres.PostgresStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.eclipse.jgit.util.FS;

/**
 * Which store to open, and how.
 *
 * @param inPlaceId the id of the graph, if the data folder is itself a graph's folder
 */
public record StoreSettings(
        Kind kind,
        Path dataPath,
        String inPlaceId,
        Duration lockTimeout,
        Duration lockStale,
        int checkpointEvery,
        TornWrite tornWrite,
        long cacheBytes,
        Optional<String> branch,
        DatabaseSettings database,
        ExternalEdits externalEdits) {
    /** Settings under which Graphkeep commits external edits. */
    public StoreSettings(
            Kind kind,
            Path dataPath,
            String inPlaceId,
            Duration lockTimeout,
            Duration lockStale,
            int checkpointEvery,
            TornWrite tornWrite,
            long cacheBytes,
            Optional<String> branch,
            DatabaseSettings database) {
        this(
                kind,
                dataPath,
                inPlaceId,
                lockTimeout,
                lockStale,
                checkpointEvery,
                tornWrite,
                cacheBytes,
                branch,
                database,
                ExternalEdits.COMMIT);
    }

    /** The back ends. */
    public enum Kind {
        FS,
        GIT,
        POSTGRES
    }

    static StoreSettings read(Source source) {
        Path dataPath = source.path("GRAPH_DATA_PATH")
                .orElseGet(() -> Path.of("data", "graph").toAbsolutePath());
        if (Files.exists(dataPath) && !Files.isDirectory(dataPath)) {
            throw source.refusal("GRAPH_DATA_PATH", "a folder");
        }
        Optional<String> branch = source.text("GRAPH_BRANCH");
        if (!branch.map(GitBackend::isBranchName).orElse(true)) {
            throw source.refusal("GRAPH_BRANCH", "a name that Git allows for a branch");
        }
        Kind kind = source.choice("GRAPH_STORE", Kind.FS);
        DatabaseSettings database = DatabaseSettings.read(source);
        if (kind == Kind.POSTGRES) {
            database.requireFor("GRAPH_STORE=postgres");
        }
        ExternalEdits externalEdits = source.choice("GRAPH_EXTERNAL_EDITS", ExternalEdits.COMMIT);
        if (externalEdits == ExternalEdits.HOLD && kind != Kind.GIT) {
            throw new SettingException(
                    "GRAPH_EXTERNAL_EDITS=hold needs GRAPH_STORE=git, where people can commit their edits");
        }
        return new StoreSettings(
                kind,
                dataPath,
                dataset(source).orElse(ActiveDataset.DEFAULT),
                source.millis("GRAPH_LOCK_TIMEOUT_MS", 5000),
                source.millis("GRAPH_LOCK_STALE_MS", 60_000),
                source.count("GRAPH_CHECKPOINT_EVERY", 0, 1),
                source.choice("GRAPH_TORN_WRITE", TornWrite.ABORT),
                source.number("GRAPH_CACHE_BYTES", Runtime.getRuntime().maxMemory() / 4, 1 << 20, Long.MAX_VALUE >> 4),
                branch,
                database,
                externalEdits);
    }

    static Optional<String> dataset(Source source) {
        Optional<String> id = source.text("GRAPH_DATASET");
        if (!id.map(GraphKey::isName).orElse(true)) {
            throw source.refusal("GRAPH_DATASET", "a graph id: letters, digits, dots, dashes and underscores");
        }
        return id;
    }

    /** These settings, for the store at an address such as {@code fs:DIR}. */
    public StoreSettings at(String address) {
        if (address.startsWith(DatabaseSettings.SCHEME)) {
            return moved(Kind.POSTGRES, dataPath, database.at(address));
        }
        Kind other = Stream.of(Kind.FS, Kind.GIT)
                .filter(each -> address.startsWith(each.name().toLowerCase(Locale.ROOT) + ":"))
                .findFirst()
                .orElseThrow(
                        () -> new SettingException("A store is fs:DIR, git:DIR or a jdbc:postgresql: URL, but this is "
                                + Text.quote(address.replaceAll("[^/]*@|\\?.*", ""))));
        Path folder = Source.of(Map.of("DIR", address.substring(address.indexOf(':') + 1)))
                .path("DIR")
                .orElseThrow(() -> new SettingException(address + " names no folder"));
        return moved(other, folder, database);
    }

    /** Where the data is, for a person to read. */
    public String location() {
        return kind == Kind.POSTGRES ? database.toString() : dataPath.toString();
    }

    private StoreSettings moved(Kind other, Path folder, DatabaseSettings otherDatabase) {
        return new StoreSettings(
                other,
                folder,
                inPlaceId,
                lockTimeout,
                lockStale,
                checkpointEvery,
                tornWrite,
                cacheBytes,
                branch,
                otherDatabase,
                externalEdits);
    }

    /** Opens the store. Its long work runs on {@code background}. */
    public GraphStore open(Executor background) {
        return open(background, false);
    }

    /**
     * Opens a store that must be there already, so that a mistyped address does not pass for an empty one. Nothing is
     * written to it.
     */
    public GraphStore openToRead() {
        if (kind != Kind.POSTGRES && !Files.isDirectory(dataPath)) {
            throw new StoreException.Refused("There is no store at " + dataPath);
        }
        return open(Runnable::run, true);
    }

    private GraphStore open(Executor background, boolean readOnly) {
        FolderOptions options =
                new FolderOptions(dataPath, inPlaceId, lockTimeout, lockStale, cacheBytes, background, readOnly);
        return switch (kind) {
            case FS -> new FsBackend(checkpointEvery, tornWrite).open(options);
            case GIT -> new GitBackend(branch, externalEdits).open(options);
            case POSTGRES -> {
                Database opened = database.open(PostgresStore.ENTITIES);
                yield new PostgresStore(readOnly ? opened.withoutMigrating() : opened, cacheBytes, background);
            }
        };
    }

    /** The back end's name, as {@code GRAPH_STORE} has it. */
    public String name() {
        return kind.name().toLowerCase(Locale.ROOT);
    }
}
