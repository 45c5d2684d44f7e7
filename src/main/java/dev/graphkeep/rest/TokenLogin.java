package dev.graphkeep.rest;

import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.spi.Extension;
import jakarta.enterprise.inject.spi.ProcessAnnotatedType;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.ConfigProvider;

/**
 * Hides the application's login configuration unless {@code GRAPH_AUTH} is {@code jwt}. While Payara can see it, it
 * spends an eighth of every request on looking for a token, and fails any that has one if no key is set.
 */
public class TokenLogin implements Extension {
    void decide(@Observes ProcessAnnotatedType<Api> application) {
        boolean tokens = Stream.of("graph.auth", "GRAPH_AUTH")
                .flatMap(name -> ConfigProvider.getConfig().getOptionalValue(name, String.class).stream())
                .limit(1)
                .anyMatch(mode -> mode.strip().equalsIgnoreCase("jwt"));
        if (!tokens) {
            // By name, since an Open Liberty without the JWT feature lacks the class.
            application
                    .configureAnnotatedType()
                    .remove(annotation ->
                            annotation.annotationType().getSimpleName().equals("LoginConfig"));
        }
    }
}
