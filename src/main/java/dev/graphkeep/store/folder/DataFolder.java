package dev.graphkeep.store.folder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.FileStamp;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Text;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.Slot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where things are below the data folder. */
public final class DataFolder {
    public static final String POINTER = "active-dataset.txt";

    private static final String DATASETS = "datasets";
    private static final String ACCOUNTS = "accounts";

    private final Path root;
    private final @Nullable GraphKey inPlace;
    private final Cache<String, Listing> listings = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(100)
            .expireAfterWrite(Duration.ofSeconds(5))
            .softValues()
            .build();

    private record Listing(FileStamp stamp, NavigableSet<String> ids) {}

    /** {@code inPlaceId} names the graph if the data folder is itself a graph's folder. */
    public DataFolder(Path root, String inPlaceId) throws IOException {
        this.root = root.toAbsolutePath();
        // A journal or a repository alone counts too, so that losing the meta file does not hide the graph.
        boolean holdsGraph = Disk.names(this.root).stream()
                        .anyMatch(name ->
                                Slot.Kind.of(name).equals(Optional.of(Slot.Kind.META)) || name.equals(Journal.FILE))
                || (Files.exists(this.root.resolve(".git")) && Files.isDirectory(this.root.resolve("nodes")))
                || Files.isDirectory(this.root.resolve(".git/graphkeep"));
        this.inPlace = holdsGraph ? GraphKey.of(inPlaceId) : null;
    }

    public Path folderOf(GraphKey key) {
        return isInPlace(key) ? root : datasetsOf(key.account()).resolve(key.id());
    }

    boolean isInPlace(GraphKey key) {
        return key.equals(inPlace);
    }

    /** The graph whose own folder this is, if it is one's. */
    Optional<GraphKey> inPlace() {
        return Optional.ofNullable(inPlace);
    }

    Path datasetsOf(String account) {
        return (account.equals(GraphKey.DEFAULT_ACCOUNT)
                        ? root
                        : root.resolve(ACCOUNTS).resolve(account))
                .resolve(DATASETS);
    }

    /** Whether the graph has a folder of exactly its name, also where the file system ignores case. */
    boolean exists(GraphKey key) throws IOException {
        Path folder = folderOf(key);
        return Files.isDirectory(folder)
                && (isInPlace(key)
                        || folder.toRealPath(LinkOption.NOFOLLOW_LINKS)
                                .toString()
                                .endsWith(root.relativize(folder).toString()));
    }

    /** The ids that have a folder, unsorted. */
    List<String> ids(String account) throws IOException {
        List<String> ids = new ArrayList<>(Disk.names(datasetsOf(account)));
        ids.removeIf(id -> !GraphKey.isName(id));
        if (inPlace != null && inPlace.account().equals(account) && !ids.contains(inPlace.id())) {
            ids.add(inPlace.id());
        }
        return ids;
    }

    /** The same, sorted. They are listed again only if the folder may have changed, so a page costs what it holds. */
    NavigableSet<String> sortedIds(String account) throws IOException {
        FileStamp stamp =
                Files.isDirectory(datasetsOf(account)) ? FileStamp.of(datasetsOf(account)) : FileStamp.MISSING;
        Listing kept = listings.getIfPresent(account);
        if (kept != null && kept.stamp().equals(stamp)) {
            return kept.ids();
        }
        boolean settled = stamp.isSettled();
        Listing listing = new Listing(stamp, Collections.unmodifiableNavigableSet(new TreeSet<>(ids(account))));
        if (settled) {
            listings.put(account, listing);
        }
        return listing.ids();
    }

    /** Notes a new graph's folder, which on some mounts leaves the stamp of the folder above it as it was. */
    void created(GraphKey key) {
        listings.invalidate(key.account());
    }

    List<String> accounts() throws IOException {
        return Stream.concat(
                        Stream.of(GraphKey.DEFAULT_ACCOUNT),
                        Disk.names(root.resolve(ACCOUNTS)).stream().filter(GraphKey::isName))
                .distinct()
                .sorted()
                .toList();
    }

    private Path pointerOf(String account) {
        return datasetsOf(account).resolveSibling(POINTER);
    }

    Optional<String> activeDataset(String account) throws IOException {
        if (inPlace != null && inPlace.account().equals(account)) {
            return Optional.of(inPlace.id());
        }
        try {
            List<String> names = Disk.read(pointerOf(account))
                    .map(Text::decode)
                    .orElse("")
                    .lines()
                    .map(String::strip)
                    .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                    .map(line -> line.replaceFirst("^([\"'])(.*)\\1$", "$2"))
                    .toList();
            if (names.size() == 1) {
                return Optional.of(GraphKey.requireName("dataset name", names.get(0)));
            }
            // Falling back to the default would serve another graph, or an empty one, as if it were the active one.
            if (Files.exists(pointerOf(account))) {
                throw new DocumentException("Expected one dataset name but found " + names.size());
            }
            return Optional.empty();
        } catch (DocumentException e) {
            throw new StoreException.Unavailable(POINTER + ": " + e.getMessage(), null);
        }
    }

    void activateDataset(GraphKey key) throws IOException {
        if (inPlace != null && inPlace.account().equals(key.account())) {
            throw new StoreException.DatasetPinned("GRAPH_DATA_PATH is itself a dataset");
        }
        Disk.createFolder(requireNonNull(pointerOf(key.account()).getParent()));
        Disk.replace(pointerOf(key.account()), (key.id() + "\n").getBytes(UTF_8));
    }
}
