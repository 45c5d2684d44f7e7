package dev.graphkeep.http;

import dev.graphkeep.setup.Settings;
import jakarta.inject.Inject;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/** Answers in place of the server's own error page, which is HTML and may hold a stack trace. */
public class ErrorServlet extends HttpServlet {
    @Inject
    private transient Settings settings;

    @Override
    protected void service(HttpServletRequest request, HttpServletResponse response) throws IOException {
        int status = request.getAttribute(RequestDispatcher.ERROR_STATUS_CODE) instanceof Integer code ? code : 404;
        // A server may refuse a request, as Payara does a bad token, before any filter has seen it.
        Cors.allow(request, response, settings.access());
        Failure.of(HttpError.ofStatus(status, "that method")).send(request, response);
    }
}
