package dev.graphkeep.http;

import dev.graphkeep.setup.AccessSettings;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Locale;

/** The headers that let a page from an allowed origin call the API, and read whatever it answers. */
final class Cors {
    private Cors() {}

    /** Adds the headers if the request's origin is allowed, and says whether it is. */
    static boolean allow(HttpServletRequest request, HttpServletResponse response, AccessSettings access) {
        String origin = request.getHeader("Origin");
        if (origin == null || !access.allowedOrigins().contains(origin.toLowerCase(Locale.ROOT))) {
            return false;
        }
        response.setHeader("Access-Control-Allow-Origin", origin);
        response.setHeader(
                "Access-Control-Expose-Headers",
                "ETag, Preference-Applied, Retry-After, WWW-Authenticate, x-graph-merged, x-graph-version, x-graph-warning");
        return true;
    }

    static void answerPreflight(HttpServletResponse response) {
        response.setHeader("Access-Control-Allow-Methods", "GET, POST, PUT, PATCH, DELETE");
        response.setHeader(
                "Access-Control-Allow-Headers",
                "Accept, Authorization, Content-Encoding, Content-Type, Idempotency-Key, If-Match, If-None-Match,"
                        + " Last-Event-ID, Prefer, x-graph-account, x-graph-author-email, x-graph-author-name, x-graph-message");
        response.setHeader("Access-Control-Max-Age", "600");
        response.setStatus(204);
    }
}
