package dev.graphkeep.setup;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.feed.Feed;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.service.ActiveDataset;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.service.Saves;
import dev.graphkeep.service.Validator;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.template.Registry;
import dev.graphkeep.template.RegistryFiles;
import java.nio.file.Path;
import java.time.Duration;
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
    private final Workers background;
    private final Workers delivery;
    private final Optional<RegistryFiles> templates;
    private final GraphStore store;
    private final Graphs graphs;
    private final Saves saves;
    private final ActiveDataset activeDataset;
    private final Feed feed;

    /** Assembles the parts. {@code threads} runs all background work. */
    public Graphkeep(Settings settings, Executor threads) {
        this.settings = settings;
        this.background = new Workers(threads, 2);
        this.delivery = new Workers(threads, 4);
        this.templates = settings.templates().map(Graphkeep::readTemplates);
        this.store = settings.store().open(background);
        this.graphs = new Graphs(store);
        this.saves = new Saves(store, new Validator(settings.limits(), this::registry, settings.unknownConfigKeys()));
        this.activeDataset = new ActiveDataset(store, settings.dataset());
        this.feed = new Feed(store, delivery, settings.feed());
    }

    private static RegistryFiles readTemplates(Path path) {
        try {
            return new RegistryFiles(path);
        } catch (DocumentException e) {
            throw new SettingException("GRAPH_TEMPLATES_PATH: " + e.getMessage());
        }
    }

    /**
     * Opens the active dataset, which recovers it. Data that belongs to another back end or a newer Graphkeep stops
     * the start. Damage does not, since the other graphs can still be served.
     */
    public void start() {
        try {
            store.head(GraphKey.of(activeDataset.id()));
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
        background.startIfNeeded();
        delivery.startIfNeeded();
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
    }

    @Override
    public void close() {
        feed.close();
        store.close();
    }
}
