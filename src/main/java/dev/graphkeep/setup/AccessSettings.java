package dev.graphkeep.setup;

import dev.graphkeep.oidc.OidcSettings;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Who is served.
 *
 * @param accountClaim the claim of a token that names its account
 * @param allowedOrigins the other origins whose pages may call the API from a browser
 * @param oidc present just under {@link Mode#OIDC}
 */
public record AccessSettings(Mode mode, Set<String> allowedOrigins, String accountClaim, Optional<OidcSettings> oidc) {
    /** A value may hold commas and equals signs, as the name of an LDAP group does, so a pair ends at its role. */
    private static final Pattern ROLE_PAIR = Pattern.compile("\\G\\s*(.+?)\\s*=\\s*(graph-[\\w-]*)\\s*(?:,|$)");

    public AccessSettings(Mode mode, Set<String> allowedOrigins, String accountClaim) {
        this(mode, allowedOrigins, accountClaim, Optional.empty());
    }

    /** How callers are let in. */
    public enum Mode {
        /** Only direct callers on this machine. */
        LOCAL,
        /** Bearers of a valid MicroProfile JWT. */
        JWT,
        /** Everyone who can reach the port. */
        NONE,
        /** Bearers of an OpenID Connect provider's access token. */
        OIDC;

        public static Mode read(Source source) {
            return source.choice("GRAPH_AUTH", LOCAL);
        }

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public boolean needsTokens() {
        return mode == Mode.JWT || mode == Mode.OIDC;
    }

    static AccessSettings read(Source source) {
        Set<String> origins = source.list("GRAPH_ALLOWED_ORIGINS").stream()
                .map(origin -> origin.toLowerCase(Locale.ROOT).replaceFirst("/$", ""))
                .collect(Collectors.toSet());
        if (!origins.stream().allMatch(origin -> origin.matches("[a-z][a-z0-9+.-]*://[^/*\\s]+"))) {
            throw source.refusal(
                    "GRAPH_ALLOWED_ORIGINS", "a comma-separated list of origins such as https://editor.example.com");
        }
        Mode mode = Mode.read(source);
        return new AccessSettings(
                mode,
                origins,
                source.text("GRAPH_ACCOUNT_CLAIM").orElse("account"),
                mode == Mode.OIDC ? Optional.of(oidc(source)) : Optional.empty());
    }

    private static OidcSettings oidc(Source source) {
        String issuer = source.text("GRAPH_OIDC_ISSUER")
                .map(address -> address.replaceFirst("/\\.well-known/openid-configuration$", ""))
                .filter(OidcSettings::isSecure)
                .orElseThrow(() -> source.refusal(
                        "GRAPH_OIDC_ISSUER", "the provider's https address, as in the claim iss of its tokens"));
        if (source.list("GRAPH_OIDC_AUDIENCE").isEmpty()) {
            throw source.refusal(
                    "GRAPH_OIDC_AUDIENCE",
                    "what the claim aud holds in tokens for Graphkeep, so that those for other applications are refused");
        }
        return new OidcSettings(
                issuer,
                source.list("GRAPH_OIDC_AUDIENCE"),
                source.text("GRAPH_ROLES_CLAIM").orElse("groups"),
                roleMap(source),
                claims(source, "GRAPH_NAME_CLAIM", "name", "preferred_username", "upn", "email"),
                claims(source, "GRAPH_EMAIL_CLAIM", "email", "preferred_username", "upn"),
                source.text("GRAPH_OIDC_CLIENT_ID"),
                source.text("GRAPH_OIDC_SCOPE").orElse("openid profile email"));
    }

    private static List<String> claims(Source source, String setting, String... usual) {
        return Stream.concat(source.text(setting).stream(), Arrays.stream(usual))
                .toList();
    }

    private static Map<String, Set<String>> roleMap(Source source) {
        String text = source.text("GRAPH_ROLE_MAP").orElse("");
        Map<String, Set<String>> roles = new HashMap<>();
        int end = 0;
        for (Matcher pair = ROLE_PAIR.matcher(text);
                pair.find() && pair.group(2).matches("graph-(reader|drafter|writer|admin)");
                end = pair.end()) {
            roles.computeIfAbsent(pair.group(1), none -> new HashSet<>()).add(pair.group(2));
        }
        if (end < text.length()) {
            throw source.refusal(
                    "GRAPH_ROLE_MAP",
                    "pairs such as admins=graph-admin,staff=graph-reader, with the roles graph-reader, graph-drafter, graph-writer and graph-admin");
        }
        return roles;
    }
}
