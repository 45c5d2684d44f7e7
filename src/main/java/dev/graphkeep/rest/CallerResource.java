package dev.graphkeep.rest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Needs;
import dev.graphkeep.http.Role;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.Arrays;

/** Who the server takes the caller for, so that a client can offer only what they may do. */
@Path("/me")
@ApplicationScoped
public class CallerResource {
    @Inject
    private Calls calls;

    @GET
    @Needs(Role.READER)
    public Response get(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        ObjectNode me = Json.object()
                .put("account", call.account())
                .set("author", call.author().toJson());
        return call.reply()
                .ok(me.set(
                        "roles",
                        Json.texts(Arrays.stream(Role.values())
                                .filter(call.caller()::has)
                                .map(Role::group)
                                .toList())));
    }
}
