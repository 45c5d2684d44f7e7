package dev.graphkeep.rest;

import dev.graphkeep.document.Json;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Needs;
import dev.graphkeep.http.Role;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;

/** Turns YAML into JSON and back by Graphkeep's own rules, so that an editor's text means what a file's would. */
@Path("/convert")
@ApplicationScoped
public class ConvertResource {
    @Inject
    private Calls calls;

    @POST
    @Needs(Role.READER)
    public Response convert(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        return call.withBody(body -> call.reply().ok(body.isMissingNode() ? Json.object() : body));
    }
}
