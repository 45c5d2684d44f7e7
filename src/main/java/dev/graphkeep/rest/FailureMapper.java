package dev.graphkeep.rest;

import dev.graphkeep.http.Failure;
import dev.graphkeep.http.HttpError;
import dev.graphkeep.http.Reply;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.ext.ExceptionMapper;
import jakarta.ws.rs.ext.Provider;

/** Turns whatever a resource throws into an error body. */
@Provider
public class FailureMapper implements ExceptionMapper<Throwable> {
    @Context
    private HttpServletRequest request;

    @Override
    public Response toResponse(Throwable cause) {
        if (cause instanceof WebApplicationException e) {
            // Open Liberty throws its answer to OPTIONS.
            if (e.getResponse().getStatus() == 200) {
                return Response.noContent()
                        .header("Allow", e.getResponse().getHeaderString("Allow"))
                        .build();
            }
            Failure failure = Failure.of(HttpError.ofStatus(e.getResponse().getStatus(), request.getMethod()));
            return Response.fromResponse(new Reply(request).failure(failure))
                    .header("Allow", e.getResponse().getHeaderString("Allow"))
                    .build();
        }
        return new Reply(request).failure(Failure.of(cause));
    }
}
