package dev.graphkeep.rest;

import dev.graphkeep.http.Needs;
import dev.graphkeep.http.Reply;
import dev.graphkeep.http.Role;
import dev.graphkeep.setup.Graphkeep;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;

/** The template registry. */
@Path("/templates")
@ApplicationScoped
public class TemplatesResource {
    @Inject
    private Graphkeep graphkeep;

    @GET
    @Needs(Role.READER)
    public Response list(@Context HttpServletRequest request) {
        return new Reply(request).ok(graphkeep.registry().toJson());
    }
}
