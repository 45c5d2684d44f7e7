package dev.graphkeep.rest;

import dev.graphkeep.document.Fields;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Needs;
import dev.graphkeep.http.Role;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.Listed;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;

/** Who has a graph open. A reader may show up too, since nothing is stored. */
@Path("/graphs")
@ApplicationScoped
public class PresenceResource {
    @Inject
    private Calls calls;

    @Inject
    private Graphkeep graphkeep;

    @GET
    @Needs(Role.READER)
    @Path("/{id}/presence")
    public Response list(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.of(request);
        return call.reply().ok(graphkeep.feed().presence().of(existing(call, id)));
    }

    @PUT
    @Needs(Role.READER)
    @Path("/{id}/presence/{session}")
    public Response enter(
            @Context HttpServletRequest request, @PathParam("id") String id, @PathParam("session") String session) {
        Call call = calls.of(request);
        GraphKey key = existing(call, id);
        graphkeep
                .feed()
                .presence()
                .enter(
                        key,
                        call.caller().subject(),
                        session,
                        call.author(),
                        call.withBody(Fields::of).json());
        return call.reply().ok(graphkeep.feed().presence().of(key));
    }

    @DELETE
    @Needs(Role.READER)
    @Path("/{id}/presence/{session}")
    public Response leave(
            @Context HttpServletRequest request, @PathParam("id") String id, @PathParam("session") String session) {
        Call call = calls.of(request);
        graphkeep.feed().presence().leave(existing(call, id), call.caller().subject(), session);
        return Response.noContent().build();
    }

    private GraphKey existing(Call call, String id) {
        GraphKey key = call.key(id);
        return graphkeep.store().find(key).map(Listed::key).orElseThrow(() -> HistoryException.NotFound.graph(key));
    }
}
