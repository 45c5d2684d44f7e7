package dev.graphkeep.oidc;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Which tokens are taken, and how they are read.
 *
 * @param audiences a token must be meant for one of these
 * @param roleMap the roles for each value in {@code rolesClaim}; a value that is a role's own name needs no entry
 * @param clientId what the console signs in as, if it does
 */
public record OidcSettings(
        String issuer,
        List<String> audiences,
        String rolesClaim,
        Map<String, Set<String>> roleMap,
        List<String> nameClaims,
        List<String> emailClaims,
        Optional<String> clientId,
        String scope) {
    /** Whether keys and tokens may travel to and from an address. */
    public static boolean isSecure(String address) {
        return address.matches(
                "(https://[\\w.-]+|https://\\[[\\da-fA-F:]+]|http://(localhost|127(\\.\\d+){3}|\\[::1]))(:\\d{1,5})?([/?][!-~]*)?");
    }
}
