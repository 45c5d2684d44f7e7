package dev.graphkeep.http;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Text;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.oidc.Claims;
import dev.graphkeep.oidc.OidcSettings;
import dev.graphkeep.oidc.TokenVerifier;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Makes a caller of an access token, under {@code GRAPH_AUTH=oidc}. */
record OidcTokens(TokenVerifier verifier, String accountClaim) {
    private static final Pattern BEARER = Pattern.compile("(?i)\\s*Bearer\\s+(\\S+)\\s*");

    Caller caller(@Nullable String authorization) {
        Matcher bearer = BEARER.matcher(requireNonNullElse(authorization, ""));
        if (!bearer.matches()) {
            throw HttpError.unauthenticated("The request has no token; send one as Authorization: Bearer <token>");
        }
        Claims claims = verifier.verify(bearer.group(1), Instant.now());
        OidcSettings settings = verifier.settings();
        JsonNode claimed = claims.at(accountClaim);
        String account =
                claimed.isMissingNode() ? GraphKey.DEFAULT_ACCOUNT : claimed.isTextual() ? claimed.asText() : "";
        if (!GraphKey.isName(account)) {
            throw HttpError.notAnAccount(accountClaim);
        }
        List<String> values = claims.values(settings.rolesClaim());
        Set<String> groups = values.stream()
                .flatMap(value -> settings.roleMap().getOrDefault(value, Set.of(value)).stream())
                .collect(Collectors.toSet());
        String subject = claims.firstText(List.of("sub")).orElseThrow();
        String email = settings.emailClaims().stream()
                .flatMap(name -> claims.firstText(List.of(name)).stream())
                .filter(text -> text.contains("@"))
                .findFirst()
                .orElse("");
        return new Caller(
                account,
                Role.among(groups),
                Optional.of(new Author(claims.firstText(settings.nameClaims()).orElse(subject), email)),
                claims.expiry(),
                subject,
                describeRoles(claims, values));
    }

    private String describeRoles(Claims claims, List<String> values) {
        String name = verifier.settings().rolesClaim();
        if (claims.at("_claim_names").has(name)) {
            return "The provider left " + Text.quote(name)
                    + " out of the token, since it has too many values; use roles of the application";
        }
        return claims.at(name).isMissingNode()
                ? "It has no claim " + Text.quote(name)
                        + "; GRAPH_ROLES_CLAIM is wrong, or this user has been given no role"
                : "Its claim " + Text.quote(name) + " has "
                        + (values.isEmpty()
                                ? "nothing"
                                : Text.abridge(values.stream().map(Text::quote).toList(), 10))
                        + "; GRAPH_ROLE_MAP gives such values their roles";
    }
}
