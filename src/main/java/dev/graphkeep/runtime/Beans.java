package dev.graphkeep.runtime;

import dev.graphkeep.conversation.Conversations;
import dev.graphkeep.document.Text;
import dev.graphkeep.service.ActiveDataset;
import dev.graphkeep.service.Branches;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.service.Saves;
import dev.graphkeep.setup.DeploymentSettings;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.setup.Release;
import dev.graphkeep.setup.SettingException;
import dev.graphkeep.setup.SettingWarnings;
import dev.graphkeep.setup.Settings;
import dev.graphkeep.store.StoreException;
import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Resource;
import jakarta.enterprise.concurrent.ManagedThreadFactory;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.logging.Logger;

/** Makes the parts of Graphkeep injectable. They are plain final classes, so their scope is one that needs no proxy. */
@ApplicationScoped
public class Beans {
    private static final Logger LOG = Logger.getLogger(Beans.class.getName());

    @Resource(lookup = "java:comp/DefaultManagedThreadFactory")
    private ManagedThreadFactory managed;

    private ExecutorService threads;

    /**
     * The threads are the container's, in a pool of our own. Payara's managed executor searches every library for each
     * task that it is given, and Open Liberty's shares its few threads with requests.
     */
    @PostConstruct
    void start() {
        threads = Executors.newCachedThreadPool(managed);
    }

    @PreDestroy
    void stop() {
        threads.shutdown();
    }

    @Produces
    @Singleton
    DeploymentSettings deployment() {
        return ServerConfig.of(ServerConfig.application());
    }

    @Produces
    @Singleton
    Graphkeep graphkeep(DeploymentSettings deployment) {
        try {
            DroppedSettings.check(deployment);
            deployment.requireOwnIfOthersHave();
            deployment.nearMisses().forEach(LOG::warning);
            Settings settings = Settings.read(deployment.source());
            SettingWarnings.forServer(deployment.source(), settings).forEach(LOG::warning);
            Graphkeep graphkeep = new Graphkeep(settings, threads);
            graphkeep.start();
            LOG.info(Text.oneLine("Started Graphkeep " + Release.version() + " as " + deployment.name() + ": "
                    + (settings.engine().hasStore()
                            ? "store " + settings.store().name() + " at "
                                    + settings.store().location()
                            : "no store")
                    + ", access " + settings.access().mode().label()));
            return graphkeep;
        } catch (SettingException | StoreException e) {
            LOG.severe(Graphkeep.CANNOT_START + e.getMessage());
            throw e;
        }
    }

    @Produces
    @Singleton
    Settings settings(Graphkeep graphkeep) {
        return graphkeep.settings();
    }

    @Produces
    @Singleton
    Graphs graphs(Graphkeep graphkeep) {
        return graphkeep.graphs();
    }

    @Produces
    @Singleton
    Saves saves(Graphkeep graphkeep) {
        return graphkeep.saves();
    }

    @Produces
    @Singleton
    ActiveDataset activeDataset(Graphkeep graphkeep) {
        return graphkeep.activeDataset();
    }

    @Produces
    @Singleton
    Branches branches(Graphkeep graphkeep) {
        return graphkeep.branches();
    }

    @Produces
    @Singleton
    Conversations conversations(Graphkeep graphkeep) {
        return graphkeep.conversations();
    }
}
