package dev.graphkeep.setup;

import dev.graphkeep.backup.Tier;
import dev.graphkeep.conversation.Conversations;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.feed.Feed;
import dev.graphkeep.feed.SerialTask;
import dev.graphkeep.find.Histories;
import dev.graphkeep.find.Search;
import dev.graphkeep.follow.Follower;
import dev.graphkeep.follow.Following;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.kafka.Engine;
import dev.graphkeep.mirror.Mirror;
import dev.graphkeep.oidc.Provider;
import dev.graphkeep.oidc.TokenVerifier;
import dev.graphkeep.redaction.Redactor;
import dev.graphkeep.remote.Remote;
import dev.graphkeep.service.ActiveDataset;
import dev.graphkeep.service.Branches;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.service.Retention;
import dev.graphkeep.service.Reverts;
import dev.graphkeep.service.Saves;
import dev.graphkeep.service.Tags;
import dev.graphkeep.service.Validator;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.template.Registry;
import dev.graphkeep.template.RegistryFiles;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.logging.Logger;

/** The parts of one Graphkeep, wired together. Whoever makes it calls {@link #maintain} regularly, and closes it. */
public final class Graphkeep implements AutoCloseable {
    /** How often {@link #maintain} is to be called. */
    public static final Duration MAINTENANCE_PERIOD = Duration.ofMillis(300);

    /** What the log line starts with that says why a server did not start. */
    public static final String CANNOT_START = "Graphkeep cannot start: ";

    private static final Logger LOG = Logger.getLogger(Graphkeep.class.getName());

    private final Settings settings;

    private final Optional<RegistryFiles> templates;
    private final GraphStore store;
    private final Graphs graphs;
    private final Saves saves;
    private final ActiveDataset activeDataset;
    private final Feed feed;
    private final Branches branches;
    private final Retention retention;
    private final SerialTask pruning;
    private final Conversations conversations;
    private final Routing routing;
    private final Histories histories;
    private final Search search;
    private final Optional<TokenVerifier> tokens;
    private volatile Optional<Mirror> mirror = Optional.empty();
    private final Executor threads;
    private final List<Workers> workers = new ArrayList<>();
    private final List<Following> followers = new ArrayList<>();
    private final List<Remote> remotes = new ArrayList<>();
    private volatile long lastMaintenance = System.nanoTime();
    private long nextPruning = System.nanoTime();

    /** Assembles the parts. {@code threads} runs all background work. */
    public Graphkeep(Settings settings, Executor threads) {
        this(settings, threads, false);
    }

    /** Assembles the parts over a store that must exist, and is only read. */
    public static Graphkeep toRead(Settings settings) {
        return new Graphkeep(settings, Runnable::run, true);
    }

    private Graphkeep(Settings settings, Executor threads, boolean readOnly) {
        this.settings = settings;
        this.threads = threads;
        this.templates = settings.templates().map(Graphkeep::readTemplates);
        this.store = readOnly
                ? settings.store().openToRead()
                : settings.engine().hasStore() ? settings.store().open(workers(6)) : new NoStore();
        this.graphs = new Graphs(store);
        this.saves = new Saves(store, new Validator(settings.limits(), this::registry, settings.unknownConfigKeys()));
        this.activeDataset = new ActiveDataset(store, settings.dataset());
        this.feed = new Feed(store, workers(4), settings.feed());
        this.branches = new Branches(store, graphs, saves);
        this.retention =
                new Retention(store, settings.retention(), settings.store().lockTimeout());
        this.pruning = new SerialTask(
                workers(1), () -> store.accounts().forEach(account -> retention.prune(account, Instant.now())));
        this.histories = new Histories(store);
        this.search = new Search(store);
        this.tokens = settings.access()
                .oidc()
                .map(oidc -> new TokenVerifier(oidc, new Provider(oidc.issuer(), System::nanoTime)));
        this.conversations = new Conversations(store, graphs, saves);
        this.routing = new Routing(settings.engine(), graphs, this::registry, workers(1));
    }

    private Workers workers(int most) {
        workers.add(new Workers(threads, most));
        return workers.get(workers.size() - 1);
    }

    /** Each follower has a thread of its own, so one that hangs holds up no other. */
    private void follow(Follower follower, Duration debounce) {
        followers.add(new Following(store, follower, debounce, workers(1)));
    }

    private static RegistryFiles readTemplates(Path path) {
        try {
            return new RegistryFiles(path);
        } catch (DocumentException e) {
            throw new SettingException("GRAPH_TEMPLATES_PATH: " + e.getMessage());
        }
    }

    /**
     * Starts what only a server does: attaches the followers, and opens the active dataset, which recovers it. Data
     * that belongs to another back end or a newer Graphkeep stops
     * the start. Damage does not, since the other graphs can still be served.
     */
    public void start() {
        routing.checkKafkaSettings();
        tokens.ifPresent(verifier -> workers(1).execute(verifier.provider()::prefetch));
        if (!settings.engine().hasStore()) {
            return;
        }
        mirror = settings.mirror()
                ? Optional.of(new Mirror(store, settings.store().database().open(Mirror.ENTITIES)))
                : Optional.empty();
        mirror.ifPresent(follower -> follow(follower, Duration.ZERO));
        routing.publisher(store).ifPresent(follower -> follow(follower, Duration.ZERO));
        settings.tiers().forEach(tier -> follow(new Tier(store, tier), tier.debounce()));
        settings.remotes()
                .forEach(remote -> remotes.add(new Remote(
                        remote,
                        settings.remotes(),
                        store,
                        saves,
                        settings.store().lockTimeout(),
                        workers(1))));
        try {
            store.head(activeDataset.of(GraphKey.DEFAULT_ACCOUNT));
            activeDataset.initialise();
        } catch (StoreException.Refused e) {
            throw e;
        } catch (StoreException | HistoryException e) {
            LOG.warning("The active dataset is not ready: " + e.getMessage());
        }
    }

    /** Notices what changed outside, and starts whatever work is due. */
    public void maintain() {
        templates.ifPresent(RegistryFiles::refresh);
        store.maintain();
        feed.maintain();
        followers.forEach(Following::maintain);
        remotes.forEach(Remote::maintain);
        routing.engine().ifPresent(Engine::keepRunning);
        if (settings.retention().isOn() && System.nanoTime() - nextPruning >= 0) {
            nextPruning = System.nanoTime() + settings.retention().every().toNanos();
            pruning.request();
        }
        workers.forEach(Workers::startIfNeeded);
        lastMaintenance = System.nanoTime();
    }

    public Duration sinceMaintenance() {
        return Duration.ofNanos(System.nanoTime() - lastMaintenance);
    }

    /** Why an account's active dataset cannot be read, if it cannot. */
    public Optional<String> storeProblem(String account) {
        try {
            if (settings.engine().hasStore()) {
                store.head(activeDataset.of(account));
            }
            return Optional.empty();
        } catch (StoreException | HistoryException e) {
            return Optional.ofNullable(e.getMessage());
        }
    }

    public Settings settings() {
        return settings;
    }

    public GraphStore store() {
        return store;
    }

    public Graphs graphs() {
        return graphs;
    }

    public Saves saves() {
        return saves;
    }

    public ActiveDataset activeDataset() {
        return activeDataset;
    }

    public Feed feed() {
        return feed;
    }

    public Branches branches() {
        return branches;
    }

    public Tags tags() {
        return new Tags(store, saves);
    }

    public Reverts reverts() {
        return new Reverts(store, saves);
    }

    public Histories histories() {
        return histories;
    }

    public Search search() {
        return search;
    }

    public Redactor redactor() {
        return new Redactor(
                store,
                saves,
                followers(),
                key -> settings.remotes().stream()
                        .filter(remote -> remote.covers(key))
                        .map(remote -> "remote " + remote.name() + ": the repository's history, and every clone of it")
                        .toList());
    }

    public Conversations conversations() {
        return conversations;
    }

    public Routing routing() {
        return routing;
    }

    public Retention retention() {
        return retention;
    }

    public Optional<Mirror> mirror() {
        return mirror;
    }

    public List<Following> followers() {
        return Collections.unmodifiableList(followers);
    }

    /** What checks tokens, under {@code GRAPH_AUTH=oidc}. */
    public Optional<TokenVerifier> tokens() {
        return tokens;
    }

    /** Why the identity provider's keys cannot be fetched, if they cannot. */
    public Optional<String> providerProblem() {
        return tokens.flatMap(verifier -> verifier.provider().problem());
    }

    public List<Remote> remotes() {
        return Collections.unmodifiableList(remotes);
    }

    public Registry registry() {
        return templates.map(RegistryFiles::current).orElse(Registry.OPEN);
    }

    /** Why the template files on disk are not the registry in force, if they are not. */
    public Optional<String> templateProblem() {
        return templates.flatMap(RegistryFiles::problem);
    }

    /** Finishes all deferred writing. */
    public void flush() {
        store.flush();
        followers.forEach(Following::drain);
    }

    @Override
    public void close() {
        feed.close();
        remotes.forEach(Remote::close);
        followers.forEach(Following::close);
        routing.close();
        store.close();
    }
}
