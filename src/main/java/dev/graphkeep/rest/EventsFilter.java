package dev.graphkeep.rest;

import static java.util.Objects.requireNonNullElse;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Text;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Position;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Failure;
import dev.graphkeep.http.HttpError;
import dev.graphkeep.http.Role;
import dev.graphkeep.setup.Graphkeep;
import jakarta.inject.Inject;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Serves {@code GET /api/graphs/{id}/events}. It is a filter and not a resource because JAX-RS event sinks block on a
 * stalled client, and only the servlet API writes without blocking.
 */
public class EventsFilter extends HttpFilter {
    /** The route, below {@code /api}, in the form that resources give theirs. */
    public static final String ROUTE = "/graphs/{id}/events";

    private static final Pattern PATH = Pattern.compile("/api" + ROUTE.replace("{id}", "([^/]+)") + "/?");

    @Inject
    private transient Calls calls;

    @Inject
    private transient Graphkeep graphkeep;

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        Matcher path = PATH.matcher(request.getServletPath() + requireNonNullElse(request.getPathInfo(), ""));
        if (!path.matches()) {
            chain.doFilter(request, response);
            return;
        }
        if (request.getMethod().equals("OPTIONS")) {
            response.setHeader("Allow", "GET, OPTIONS");
            response.setStatus(204);
            return;
        }
        GraphKey key;
        Position start;
        boolean presence;
        try {
            if (!request.getMethod().equals("GET")) {
                throw HttpError.ofStatus(405, request.getMethod());
            }
            Call call = calls.of(request);
            call.caller().require(Role.READER);
            key = call.key(path.group(1));
            presence = call.query().isOn("presence");
            start = graphkeep.feed().start(key, cursor(call));
        } catch (RuntimeException e) {
            Failure.of(e).send(request, response);
            return;
        }
        EventStream.open(request, response, start, stream -> graphkeep.feed().subscribe(key, start, stream, presence));
    }

    /** A browser that reconnects sends the first address again, so its header is the newer of the two. */
    private static Optional<Position> cursor(Call call) {
        return call.header("Last-Event-ID")
                .or(() -> call.query().text("after"))
                .map(text -> Position.parse(text)
                        .orElseThrow(() -> new DocumentException(
                                "Last-Event-ID and after must be an event's id, such as 12, but this is "
                                        + Text.quote(text))));
    }
}
