package dev.graphkeep.runtime;

import jakarta.ejb.EJB;
import jakarta.ejb.EJBException;
import jakarta.servlet.ServletContextEvent;
import jakarta.servlet.ServletContextListener;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * Stops Graphkeep while the web module is still there. Payara closes the WAR's class loader before it destroys the
 * EJBs, so from {@code @PreDestroy} the last writes would fail at the first class that had not been needed yet.
 */
public class Shutdown implements ServletContextListener {
    private static final Logger LOG = Logger.getLogger(Shutdown.class.getName());

    @EJB
    private Lifecycle lifecycle;

    @Override
    public void contextDestroyed(ServletContextEvent event) {
        try {
            lifecycle.stop();
        } catch (EJBException e) {
            LOG.log(Level.FINE, "Graphkeep did not start, or the server has stopped it already", e);
        }
    }
}
