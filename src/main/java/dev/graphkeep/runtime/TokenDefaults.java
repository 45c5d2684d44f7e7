package dev.graphkeep.runtime;

import dev.graphkeep.setup.Source;
import java.util.Map;
import java.util.Set;
import org.eclipse.microprofile.config.spi.ConfigSource;
import org.jspecify.annotations.Nullable;

/**
 * Settings that have MicroProfile JWT look for tokens where none are sent, unless {@code GRAPH_AUTH} is {@code jwt}.
 *
 * @deprecated The WAR needs none: {@code TokenLogin} leaves JWT off. This stays for programs that register it.
 */
@Deprecated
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
