package dev.graphkeep.rest;

import dev.graphkeep.runtime.ServerConfig;
import dev.graphkeep.setup.AccessSettings;
import dev.graphkeep.setup.SettingException;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.spi.Extension;
import jakarta.enterprise.inject.spi.ProcessAnnotatedType;

/**
 * Hides the application's login configuration unless {@code GRAPH_AUTH} is {@code jwt}. While Payara can see it, it
 * spends an eighth of every request on looking for a token, and fails any that has one if no key is set.
 */
public class TokenLogin implements Extension {
    void decide(@Observes ProcessAnnotatedType<Api> application) {
        if (!usesTokens()) {
            // By name, since an Open Liberty without the JWT feature lacks the class.
            application
                    .configureAnnotatedType()
                    .remove(annotation ->
                            annotation.annotationType().getSimpleName().equals("LoginConfig"));
        }
    }

    private static boolean usesTokens() {
        try {
            return AccessSettings.Mode.read(
                            ServerConfig.of(ServerConfig.application()).source())
                    == AccessSettings.Mode.JWT;
        } catch (SettingException e) {
            // The start says what is wrong with it.
            return false;
        }
    }
}
