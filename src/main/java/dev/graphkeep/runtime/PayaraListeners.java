package dev.graphkeep.runtime;

import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * Closes Payara's HTTP ports when its process is ending. Payara answers 503 while it stops the application, but then
 * keeps listening for a moment with nothing deployed, and gives writers an empty 500 or a page with 501.
 */
final class PayaraListeners {
    private static final Logger LOG = Logger.getLogger(PayaraListeners.class.getName());

    private PayaraListeners() {}

    /** On another server it does nothing. */
    static void close() {
        try {
            Class<?> globals = Class.forName("org.glassfish.internal.api.Globals");
            Class<?> service = Class.forName("com.sun.enterprise.v3.services.impl.GrizzlyService");
            service.getMethod("preDestroy")
                    .invoke(globals.getMethod("get", Class.class).invoke(null, service));
        } catch (ReflectiveOperationException | RuntimeException e) {
            LOG.log(Level.FINE, "The server closes its ports itself", e);
        }
    }
}
