package dev.graphkeep.runtime;

import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.StoreException;
import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Resource;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJBException;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.enterprise.concurrent.ManagedThreadFactory;
import jakarta.inject.Inject;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Starts Graphkeep with the application, so that a bad setting fails the deployment, and stops it on undeploy. */
@Singleton
@Startup
@DependsOn("StoreLock")
@TransactionManagement(TransactionManagementType.BEAN)
public class Lifecycle {
    private static final Logger LOG = Logger.getLogger(Lifecycle.class.getName());

    @Inject
    private Graphkeep graphkeep;

    @Inject
    private Gate gate;

    @Inject
    private Monitoring monitoring;

    @Resource(lookup = "java:app/AppName")
    private String application;

    @Resource(lookup = "java:comp/DefaultManagedThreadFactory")
    private ManagedThreadFactory threads;

    /** Our own, since a thread that the server's scheduler starts for us keeps this application in memory for good. */
    private ScheduledExecutorService scheduler;

    private ScheduledFuture<?> maintenance;
    private Thread endStreams;
    private boolean stopped;

    @PostConstruct
    void start() {
        monitoring.start(application);
        long period = Graphkeep.MAINTENANCE_PERIOD.toMillis();
        scheduler = Executors.newSingleThreadScheduledExecutor(threads);
        maintenance = scheduler.scheduleWithFixedDelay(this::maintain, period, period, TimeUnit.MILLISECONDS);
        // On Ctrl-C, Open Liberty waits half a minute for open requests before it stops the application.
        endStreams = new Thread(graphkeep.feed()::close);
        Runtime.getRuntime().addShutdownHook(endStreams);
    }

    private void maintain() {
        try {
            graphkeep.maintain();
        } catch (RuntimeException | OutOfMemoryError e) {
            // Anything that escaped would end the schedule for good.
            LOG.log(Level.WARNING, "Maintenance failed, and will run again", e);
        }
    }

    /** Finishes the saves under way and all deferred writing. A second call does nothing. */
    @PreDestroy
    public void stop() {
        if (stopped) {
            return;
        }
        stopped = true;
        maintenance.cancel(false);
        scheduler.shutdown();
        try {
            gate.close(graphkeep.settings().deadline());
        } catch (StoreException | EJBException e) {
            LOG.warning("Stopping without waiting for the saves under way: " + e.getMessage());
        } finally {
            graphkeep.close();
            monitoring.stop();
            removeHook();
        }
    }

    private void removeHook() {
        try {
            Runtime.getRuntime().removeShutdownHook(endStreams);
        } catch (IllegalStateException e) {
            LOG.log(Level.FINEST, "The process is ending", e);
            PayaraListeners.close();
        }
    }
}
