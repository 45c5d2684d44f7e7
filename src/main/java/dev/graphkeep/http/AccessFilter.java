package dev.graphkeep.http;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Text;
import dev.graphkeep.setup.AccessSettings;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.setup.Settings;
import jakarta.inject.Inject;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Pattern;

/** Stands before everything that the WAR serves, so the access rules hold on whatever server it is dropped. */
public class AccessFilter extends HttpFilter {
    /**
     * Servers drop {@code ;b} from a segment and resolve {@code ..}, which would address another graph than was named.
     */
    private static final Pattern AMBIGUOUS_PATH = Pattern.compile("(?i);|%3b|%2f|%5c|/(\\.|%2e){1,2}(/|$)");

    @Inject
    private transient Settings settings;

    @Inject
    private transient Graphkeep graphkeep;

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        response.setHeader("X-Content-Type-Options", "nosniff");
        response.setHeader(
                "Content-Security-Policy",
                "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; connect-src 'self'"
                        + (isApi(request) ? "" : SignInServlet.tokenOrigin(graphkeep)));
        response.setHeader("Cache-Control", "no-cache");
        response.setHeader("Vary", "Accept, Accept-Encoding, Origin, Authorization, x-graph-account");
        boolean allowedOrigin = Cors.allow(request, response, settings.access());
        try {
            admit(request, response, allowedOrigin);
        } catch (RuntimeException e) {
            Failure.of(e).send(request, response);
            return;
        }
        if (allowedOrigin && isOptions(request)) {
            Cors.answerPreflight(response);
        } else {
            chain.doFilter(request, response);
        }
    }

    private void admit(HttpServletRequest request, HttpServletResponse response, boolean allowedOrigin) {
        AccessSettings access = settings.access();
        if (access.mode() == AccessSettings.Mode.LOCAL) {
            LocalOnly.objection(
                            request.getRemoteAddr(),
                            request.getProtocol(),
                            name -> Optional.ofNullable(request.getHeader(name)))
                    .ifPresent(objection -> {
                        throw HttpError.forbidden(
                                "GRAPH_AUTH is local, so only direct callers on the server's own machine are served, and "
                                        + objection
                                        + ". To serve others, set GRAPH_AUTH to oidc or jwt, or to none behind your own access control");
                    });
        }
        if (access.mode() == AccessSettings.Mode.LOCAL && !allowedOrigin) {
            refuseForeignOrigin(request);
        }
        if (AMBIGUOUS_PATH.matcher(request.getRequestURI()).find()) {
            throw new DocumentException("The path must not hold a semicolon, an encoded slash, or a . or .. segment");
        }
        if (!access.needsTokens()) {
            Caller.trusted(request).attachTo(request);
        } else if (isApi(request) && !isOptions(request)) {
            graphkeep
                    .tokens()
                    .map(verifier ->
                            new OidcTokens(verifier, access.accountClaim()).caller(request.getHeader("Authorization")))
                    .or(() -> Tokens.caller(request, response, access.accountClaim()))
                    .orElseThrow(HttpError::unauthenticated)
                    .attachTo(request);
        }
    }

    private static boolean isApi(HttpServletRequest request) {
        return request.getServletPath().equals("/api")
                || request.getServletPath().startsWith("/api/");
    }

    /** It needs no token: a browser sends none, and the answer says nothing of any graph. */
    private static boolean isOptions(HttpServletRequest request) {
        return request.getMethod().equals("OPTIONS");
    }

    private static void refuseForeignOrigin(HttpServletRequest request) {
        String origin = request.getHeader("Origin");
        if (origin != null && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(request.getHeader("Host"))) {
            throw HttpError.forbidden("GRAPH_AUTH is local, so pages from the foreign Origin " + Text.quote(origin)
                    + " are not served. To allow it, add it to GRAPH_ALLOWED_ORIGINS");
        }
    }
}
