package dev.graphkeep.rest;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Reply;
import dev.graphkeep.runtime.Gate;
import dev.graphkeep.setup.Graphkeep;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.List;

/** What an operator asks and does. All that names a graph is limited to the caller's account. */
@Path("/admin")
@ApplicationScoped
public class AdminResource {
    @Inject
    private Calls calls;

    @Inject
    private Gate gate;

    @Inject
    private Graphkeep graphkeep;

    @GET
    @Path("/status")
    public Response status(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        return call.reply().ok(Status.of(graphkeep, call.account()));
    }

    @GET
    @Path("/recoveries")
    public Response recoveries(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        return call.reply().ok(Json.object().set("items", Status.recoveries(graphkeep, call.account())));
    }

    @GET
    @Path("/active-dataset")
    public Response activeDataset(@Context HttpServletRequest request) {
        return new Reply(request)
                .ok(Json.object().put("id", graphkeep.activeDataset().id()));
    }

    @PUT
    @Path("/active-dataset")
    public Response switchDataset(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        GraphKey key =
                call.withBody(body -> call.key(Fields.of(body).allowOnly("id").text("id")));
        return gate.exclusively(call.deadline(), () -> {
            graphkeep.activeDataset().switchTo(key);
            return activeDataset(request);
        });
    }

    @POST
    @Path("/verify")
    public Response verify(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        List<GraphKey> keys = call.query()
                .text("graph")
                .map(id -> List.of(call.key(id)))
                .orElseGet(() -> graphkeep.store().keys(call.account()));
        ArrayNode results = Json.array(
                keys,
                key -> Json.object()
                        .put("id", key.id())
                        .<ObjectNode>set(
                                "findings", Json.texts(graphkeep.store().verify(key))));
        return call.reply()
                .ok(Json.object()
                        .put(
                                "sound",
                                results.valueStream()
                                        .allMatch(result ->
                                                result.path("findings").isEmpty()))
                        .set("graphs", results));
    }

    @POST
    @Path("/flush")
    public Response flush(@Context HttpServletRequest request) {
        graphkeep.flush();
        return status(request);
    }
}
