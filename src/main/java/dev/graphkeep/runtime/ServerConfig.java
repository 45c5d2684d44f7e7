package dev.graphkeep.runtime;

import dev.graphkeep.setup.DeploymentSettings;
import dev.graphkeep.setup.Source;
import java.util.Optional;
import javax.naming.InitialContext;
import javax.naming.NamingException;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.config.ConfigProvider;

/** The settings as the application server gives them, through MicroProfile Config. */
public final class ServerConfig {
    private ServerConfig() {}

    /** Those of the application that has this name. */
    public static DeploymentSettings of(String application) {
        Config config = ConfigProvider.getConfig();
        // The raw value, since a password may hold what looks like an expression.
        return new DeploymentSettings(
                new Source(
                        name -> Optional.ofNullable(config.getConfigValue(name).getRawValue()),
                        config.getPropertyNames()),
                application);
    }

    /** The name of the application that the calling thread works for. */
    @SuppressWarnings("BanJNDI") // The name is fixed.
    public static String application() {
        try {
            return InitialContext.doLookup("java:app/AppName");
        } catch (NamingException e) {
            throw new IllegalStateException("The server does not say which application this is", e);
        }
    }
}
