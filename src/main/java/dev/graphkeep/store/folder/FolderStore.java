package dev.graphkeep.store.folder;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.Guard;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.history.RedactionRefusedException;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.AuditLog;
import dev.graphkeep.store.Bookkeeping;
import dev.graphkeep.store.Condition;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import dev.graphkeep.store.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A store that keeps each graph in a folder of its own, in the way of a {@link Backend}. */
public final class FolderStore implements GraphStore {
    private static final Logger LOG = Logger.getLogger(FolderStore.class.getName());

    /** How long one round of upkeep may spend on graphs that nobody is using. */
    private static final long IDLE_GRAPHS_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private static final String PURGED = ".purged-";

    private final FolderOptions options;
    private final Backend backend;
    private final DataFolder data;
    private final StoreId id = new StoreId();
    private final StoreContext context;
    private final Datasets datasets;

    public FolderStore(FolderOptions options, Backend backend) {
        this.options = options;
        this.backend = backend;
        this.context = new StoreContext(backend, options);
        this.data = reading(() -> new DataFolder(options.root(), options.inPlaceId()));
        this.datasets = new Datasets(options, this::open);
    }

    private Dataset open(GraphKey key) {
        return new Dataset(key, data.folderOf(key), context);
    }

    private boolean exists(GraphKey key) {
        return datasets.peek(key).isPresent() || reading(() -> data.exists(key));
    }

    @Override
    public Optional<Head> head(GraphKey key) {
        return exists(key) ? datasets.using(key, Dataset::head) : Optional.empty();
    }

    @Override
    public Optional<Head> head(GraphKey key, Deadline deadline) {
        return exists(key) ? datasets.using(key, dataset -> dataset.head(deadline)) : Optional.empty();
    }

    private <T> T history(GraphKey key, Dataset.Query<T> query) {
        if (!exists(key)) {
            throw HistoryException.NotFound.graph(key);
        }
        return datasets.using(key, dataset -> dataset.history(query));
    }

    @Override
    public Head append(GraphKey key, @Nullable Head expected, Entry entry, Delta delta, Deadline deadline) {
        requireWritable();
        if (expected != null) {
            return datasets.using(key, dataset -> dataset.append(expected, entry, delta, deadline));
        }
        // New graphs of an account are made one at a time, so that two ids that differ by case cannot both pass.
        Path parent = data.datasetsOf(key.account());
        try (Guard creating = GraphLock.guard(requireNonNull(parent.getParent()).resolve(".graphkeep-new"), deadline)) {
            requireDistinct(key);
            Disk.createFolder(data.folderOf(key));
            data.created(key);
            if (!data.exists(key)) {
                throw new IOException("this file system ignores case, and has the name in another");
            }
            return datasets.using(key, dataset -> dataset.append(null, entry, delta, deadline));
        } catch (IOException e) {
            throw backend.failure(e);
        }
    }

    private void requireDistinct(GraphKey key) throws IOException {
        for (String id : data.ids(key.account())) {
            if (id.equalsIgnoreCase(key.id())
                    && !id.equals(key.id())
                    && listed(key.sibling(id)).isPresent()) {
                throw new StoreException.IdTaken(key.id(), id);
            }
        }
    }

    @Override
    public Snapshot read(GraphKey key, long version) {
        return history(key, (head, ledger) -> {
            if (version > Math.max(head.version(), ledger.lastNumberUsed())) {
                throw HistoryException.NotFound.version(version);
            }
            return version == head.version() ? head.snapshot() : ledger.read(version);
        });
    }

    @Override
    public Snapshot readOnce(GraphKey key, long version) {
        Optional<Snapshot> cached = datasets.peek(key)
                .flatMap(Dataset::current)
                .map(Head::snapshot)
                .filter(head -> head.version() == version);
        return cached.orElseGet(() ->
                reading(() -> backend.ledger(key, data.folderOf(key), options).read(version)));
    }

    @Override
    public List<Entry> versions(GraphKey key, long before, int limit) {
        Optional<Listed> listed = find(key);
        if (listed.isEmpty()
                || listed.get().problem() != null
                || datasets.peek(key).isPresent()) {
            return history(key, (head, ledger) -> versions(head, ledger, before, limit));
        }
        return reading(() -> backend.ledger(key, data.folderOf(key), options)
                .versions(Math.min(before, listed.get().position().version() + 1), limit));
    }

    /** A head that was read from the files is not in the ledger until something may write that. */
    private static List<Entry> versions(Head head, Ledger ledger, long before, int limit) throws IOException {
        List<Entry> stored =
                ledger.versions(Math.min(before, Math.max(head.version(), ledger.lastNumberUsed()) + 1), limit);
        return head.version() < before
                        && head.entry().isCommit()
                        && stored.stream().allMatch(entry -> entry.version() < head.version())
                ? Stream.concat(Stream.of(head.entry()), stored.stream())
                        .limit(limit)
                        .toList()
                : stored;
    }

    @Override
    public List<Event> log(GraphKey key, Position after, int limit) {
        return history(
                key,
                (head, ledger) -> head.entry().position().isAfter(after)
                        ? continuing(after, ledger.log(after, head.entry().position(), limit))
                        : List.of());
    }

    /** A reader may hold a version that the history has lost since. Changes from an earlier one would mislead it. */
    private static List<Event> continuing(Position after, List<Event> events) {
        if (!events.isEmpty() && events.get(0).entry().previous() < after.version()) {
            throw new HistoryException.Unreadable(after.version(), "history", "its entry is missing");
        }
        return events;
    }

    @Override
    public List<Listed> list(String account, String afterId, Predicate<Listed> filter, int limit) {
        List<Listed> page = new ArrayList<>();
        Iterator<String> ids =
                reading(() -> data.sortedIds(account)).tailSet(afterId, false).iterator();
        while (page.size() < limit && ids.hasNext()) {
            listed(new GraphKey(account, ids.next())).filter(filter).ifPresent(page::add);
        }
        return page;
    }

    /** A graph that is not in memory is loaded only if its ledger alone does not say where it stands. */
    private Optional<Listed> listed(GraphKey key) {
        try {
            Dataset loaded = datasets.peek(key).orElse(null);
            Optional<Entry> newest = loaded != null
                    ? loaded.current().map(Head::entry)
                    : reading(() -> backend.ledger(key, data.folderOf(key), options)
                                    .peek())
                            .or(() -> head(key).map(Head::entry));
            return newest.map(entry -> Listed.of(key, entry));
        } catch (StoreException | HistoryException e) {
            return Optional.of(Listed.broken(key, String.valueOf(e.getMessage())));
        }
    }

    @Override
    public List<GraphKey> keys(String account) {
        return reading(() -> data.sortedIds(account)).stream()
                .map(id -> new GraphKey(account, id))
                .toList();
    }

    @Override
    public List<String> accounts() {
        return reading(data::accounts);
    }

    /** The folder is renamed out of sight first, so a crash leaves the whole graph or none of it. */
    @Override
    public void purge(GraphKey key, Head expected, Deadline deadline) {
        requireWritable();
        if (data.isInPlace(key)) {
            throw new DocumentException(
                    "Graph \"" + key.id() + "\" is the data folder itself; remove that folder to erase it");
        }
        Path parent = data.datasetsOf(key.account());
        datasets.get(key)
                .purge(
                        expected,
                        deadline,
                        () -> Files.move(data.folderOf(key), parent.resolve(PURGED + UUID.randomUUID()), ATOMIC_MOVE));
        datasets.forget(key);
        context.observers().purged(key);
        try {
            Disk.syncFolder(parent);
            for (String name : Disk.names(parent)) {
                if (name.startsWith(PURGED)) {
                    Disk.deleteTree(parent.resolve(name));
                }
            }
        } catch (IOException e) {
            LOG.warning("Graph " + key + " is purged, but some of its files stay until the next purge: "
                    + Disk.describe(e));
        }
    }

    @Override
    public boolean canPrune() {
        return backend.canPrune();
    }

    @Override
    public void prune(GraphKey key, long oldest, Set<Long> spared, Deadline deadline) {
        requireWritable();
        datasets.get(key).prune(oldest, spared, deadline);
    }

    @Override
    public void redact(GraphKey key, Head expected, Redaction redaction, Entry move, Deadline deadline) {
        requireWritable();
        if (!canPrune()) {
            throw new RedactionRefusedException("This store cannot rewrite its history");
        }
        datasets.get(key).redact(expected, redaction, move, deadline);
    }

    @Override
    public Leftovers redactLeftovers(GraphKey key, Redaction redaction, boolean dryRun, Deadline deadline) {
        requireWritable();
        if (!dryRun) {
            context.observers().redact(key, redaction);
        }
        return datasets.get(key).redactLeftovers(redaction, dryRun, deadline);
    }

    @Override
    public Optional<Listed> find(GraphKey key) {
        return exists(key) ? listed(key) : Optional.empty();
    }

    @Override
    public Map<Long, String> seals(GraphKey key, long before, int limit) {
        return reading(() -> backend.ledger(key, data.folderOf(key), options).seals(before, limit));
    }

    @Override
    public Optional<String> activeDataset(String account) {
        return reading(() -> data.activeDataset(account));
    }

    @Override
    public void activateDataset(GraphKey key) {
        requireWritable();
        try {
            data.activateDataset(key);
            context.observers().datasetSwitched();
        } catch (IOException e) {
            throw new StoreException.PersistFailed(Disk.describe(e), e);
        }
    }

    /**
     * In a graph's own folder, what belongs to the whole store is kept with the ledger's files, where Git does not show
     * it.
     */
    private Path home() {
        Path root = options.root();
        return reading(() -> data.inPlace()
                .map(key -> backend.ledger(key, root, options).privateFolder())
                .orElse(root));
    }

    @Override
    public String identity() {
        requireWritable();
        return reading(() -> id.in(home()));
    }

    @Override
    public Bookkeeping bookkeeping() {
        requireWritable();
        return new FolderBookkeeping(home().resolve("bookkeeping"));
    }

    @Override
    public AuditLog auditLog() {
        requireWritable();
        return new FolderAuditLog(home().resolve("audit"), options.lockTimeout());
    }

    @Override
    public List<String> verify(GraphKey key) {
        if (!reading(() -> data.exists(key))) {
            throw HistoryException.NotFound.graph(key);
        }
        return open(key).verify();
    }

    @Override
    public Optional<Snapshot> pendingEdits(GraphKey key) {
        return exists(key) ? datasets.using(key, Dataset::pendingEdits) : Optional.empty();
    }

    private void requireWritable() {
        if (options.readOnly()) {
            throw new StoreException.Refused("This store was opened only to be read");
        }
    }

    @Override
    public Condition condition() {
        return context.observers().condition();
    }

    @Override
    public void listen(Listener listener) {
        context.observers().add(listener);
    }

    /** Graphs in use are looked at in every round. The others take turns, longest waiting first. */
    @Override
    public void maintain() {
        context.reclaimer().reclaim();
        record Due(Dataset dataset, long overdue) {}
        List<Due> due = datasets.all()
                .map(dataset -> new Due(dataset, dataset.schedule().overdue()))
                .sorted(Comparator.comparingLong(Due::overdue).reversed())
                .toList();
        long spentOnIdle = 0;
        for (Due next : due) {
            SyncSchedule schedule = next.dataset().schedule();
            if (next.overdue() >= 0 && (schedule.isInUse() || spentOnIdle < IDLE_GRAPHS_NANOS)) {
                long start = System.nanoTime();
                next.dataset().watch();
                long took = System.nanoTime() - start;
                schedule.looked(took);
                spentOnIdle += schedule.isInUse() ? 0 : took;
            }
            if (schedule.claimSettling()) {
                options.background().execute(next.dataset()::settle);
            }
        }
    }

    @Override
    public void flush() {
        datasets.all().forEach(Dataset::settle);
    }

    @Override
    public void close() {
        flush();
        datasets.forgetAll();
        context.reclaimer().reclaim();
    }

    private static <T> T reading(Dataset.Work<T> work) {
        try {
            return work.run();
        } catch (IOException e) {
            throw new StoreException.Unavailable("The data folder cannot be read: " + Disk.describe(e), e);
        }
    }
}
