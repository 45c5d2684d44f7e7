package dev.graphkeep.runtime;

import dev.graphkeep.setup.Source;
import java.util.Map;
import java.util.Set;
import org.eclipse.microprofile.config.spi.ConfigSource;
import org.jspecify.annotations.Nullable;

/**
 * Payara turns MicroProfile JWT on for any application that can use it, and without a key it fails each request that
 * has a bearer token. Until an issuer is configured, these defaults have it look for tokens where none are sent.
 */
public final class TokenDefaults implements ConfigSource {
    private static final Map<String, String> SWITCHED_OFF =
            Map.of("mp.jwt.verify.issuer", "none", "mp.jwt.token.header", "Cookie");

    private static Map<String, String> values() {
        return Source.ofProcess()
                        .text("GRAPH_AUTH")
                        .filter("jwt"::equalsIgnoreCase)
                        .isPresent()
                ? Map.of()
                : SWITCHED_OFF;
    }

    private final Map<String, String> values = values();

    @Override
    public Set<String> getPropertyNames() {
        return values.keySet();
    }

    @Override
    public @Nullable String getValue(String name) {
        return values.get(name);
    }

    @Override
    public String getName() {
        return "Graphkeep's defaults for MicroProfile JWT";
    }

    @Override
    public int getOrdinal() {
        return 1;
    }
}
