package dev.graphkeep.http;

import static java.util.Objects.requireNonNullElse;

import dev.graphkeep.document.Text;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.oidc.TokenVerifier;
import jakarta.json.JsonString;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import java.security.Principal;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.eclipse.microprofile.jwt.JsonWebToken;
import org.jspecify.annotations.Nullable;

/**
 * Reads the MicroProfile JWT that the application server has verified. This class loads only under {@code
 * GRAPH_AUTH=jwt}.
 */
final class Tokens {
    private static final Logger LOG = Logger.getLogger(Tokens.class.getName());

    private Tokens() {}

    /** The bearer of a valid token, if the request has one. */
    static Optional<Caller> caller(HttpServletRequest request, HttpServletResponse response, String accountClaim) {
        // Servers allow for clocks that differ, each by its own amount, so the time is checked again here.
        if (!(principal(request, response) instanceof JsonWebToken token)
                || token.getExpirationTime() <= Instant.now().getEpochSecond()) {
            return Optional.empty();
        }
        // Payara does not look at this claim.
        Object start = token.getClaim("nbf");
        if (start != null
                && Double.parseDouble(start.toString())
                        > Instant.now().plus(TokenVerifier.CLOCK_SKEW).getEpochSecond()) {
            throw HttpError.unauthenticated("The token is not valid yet (nbf); are the clocks right?");
        }
        String account =
                claim(token, accountClaim).orElse(token.getClaim(accountClaim) == null ? GraphKey.DEFAULT_ACCOUNT : "");
        if (!GraphKey.isName(account)) {
            throw HttpError.notAnAccount(accountClaim);
        }
        Set<String> groups = requireNonNullElse(token.getGroups(), Set.of());
        Author author = new Author(
                Text.oneLine(claim(token, "sub").orElseGet(token::getName)),
                Text.oneLine(claim(token, "email").orElse("")));
        return Optional.of(new Caller(
                account, Role.among(groups), Optional.of(author), Instant.ofEpochSecond(token.getExpirationTime())));
    }

    /** Payara verifies any token that comes with a request. Open Liberty does so only when it is asked to. */
    private static @Nullable Principal principal(HttpServletRequest request, HttpServletResponse response) {
        if (request.getUserPrincipal() == null
                && requireNonNullElse(request.getHeader("Authorization"), "").regionMatches(true, 0, "Bearer ", 0, 7)) {
            try {
                request.authenticate(new WithoutChallenge(response));
            } catch (IOException | ServletException e) {
                LOG.log(Level.FINE, "A token was refused", e);
            }
        }
        return request.getUserPrincipal();
    }

    /** Drops the server's own refusal, so that the caller gets the usual error body. */
    private static final class WithoutChallenge extends HttpServletResponseWrapper {
        WithoutChallenge(HttpServletResponse response) {
            super(response);
        }

        @Override
        public void sendError(int status) {}

        @Override
        public void sendError(int status, String message) {}

        @Override
        public void setHeader(String name, String value) {}
    }

    private static Optional<String> claim(JsonWebToken token, String name) {
        Object value = token.getClaim(name);
        return value instanceof JsonString text
                ? Optional.of(text.getString())
                : value instanceof String text ? Optional.of(text) : Optional.empty();
    }
}
