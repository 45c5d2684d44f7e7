package dev.graphkeep.rest;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.ws.rs.ApplicationPath;
import jakarta.ws.rs.core.Application;
import java.util.Map;
import java.util.Set;
import org.eclipse.microprofile.auth.LoginConfig;

/**
 * The JAX-RS application. Its classes are listed, and Jersey's JSON providers are switched off, because Payara
 * otherwise picks a different provider from one boot to the next. It is a bean because Payara looks for the login
 * configuration only on beans.
 */
@ApplicationScoped
@LoginConfig(authMethod = "MP-JWT")
@ApplicationPath("/api")
public class Api extends Application {
    @Override
    public Set<Class<?>> getClasses() {
        return Set.of(
                ActiveGraphResource.class,
                GraphsResource.class,
                PresenceResource.class,
                TagsResource.class,
                SearchResource.class,
                TemplatesResource.class,
                AdminResource.class,
                RemotesResource.class,
                AuditResource.class,
                CallerResource.class,
                ConvertResource.class,
                ClustersResource.class,
                ConversationsResource.class,
                RoleFilter.class,
                OptionsFilter.class,
                FailureMapper.class);
    }

    @Override
    public Map<String, Object> getProperties() {
        return Map.of(
                "jersey.config.disableJsonBinding",
                true,
                "jersey.config.disableMoxyJson",
                true,
                "jersey.config.jsonFeature",
                "Graphkeep",
                "jersey.config.server.wadl.disableWadl",
                true);
    }
}
