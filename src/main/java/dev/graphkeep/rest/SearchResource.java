package dev.graphkeep.rest;

import dev.graphkeep.http.Call;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Needs;
import dev.graphkeep.http.Role;
import dev.graphkeep.setup.Graphkeep;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;

/** Text in all of an account's graphs. */
@Path("/search")
@ApplicationScoped
public class SearchResource {
    @Inject
    private Calls calls;

    @Inject
    private Graphkeep graphkeep;

    @GET
    @Needs(Role.READER)
    public Response search(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        return call.reply()
                .ok(graphkeep
                        .search()
                        .find(
                                call.account(),
                                call.query().required("q"),
                                call.query().text("cursor").orElse(""),
                                call.query().limit())
                        .toJson());
    }
}
