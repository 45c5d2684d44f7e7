package dev.graphkeep.setup;

import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Who is served.
 *
 * @param accountClaim the claim of a token that names its account
 * @param allowedOrigins the other origins whose pages may call the API from a browser
 */
public record AccessSettings(Mode mode, Set<String> allowedOrigins, String accountClaim) {
    /** How callers are let in. */
    public enum Mode {
        /** Only direct callers on this machine. */
        LOCAL,
        /** Bearers of a valid MicroProfile JWT. */
        JWT,
        /** Everyone who can reach the port. */
        NONE
    }

    static AccessSettings read(Source source) {
        Set<String> origins = source.list("GRAPH_ALLOWED_ORIGINS").stream()
                .map(origin -> origin.toLowerCase(Locale.ROOT).replaceFirst("/$", ""))
                .collect(Collectors.toSet());
        if (!origins.stream().allMatch(origin -> origin.matches("[a-z][a-z0-9+.-]*://[^/*\\s]+"))) {
            throw source.refusal(
                    "GRAPH_ALLOWED_ORIGINS", "a comma-separated list of origins such as https://editor.example.com");
        }
        return new AccessSettings(
                source.choice("GRAPH_AUTH", Mode.LOCAL),
                origins,
                source.text("GRAPH_ACCOUNT_CLAIM").orElse("account"));
    }
}
