package dev.graphkeep.rest;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Caller;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Needs;
import dev.graphkeep.http.Query;
import dev.graphkeep.http.Reply;
import dev.graphkeep.http.Role;
import dev.graphkeep.mirror.Mirror;
import dev.graphkeep.mirror.MirroredVersion;
import dev.graphkeep.runtime.Gate;
import dev.graphkeep.service.Graphs;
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
import java.time.Instant;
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
    @Needs(Role.ADMIN)
    @Path("/status")
    public Response status(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        return call.reply().ok(Status.of(graphkeep, call.account()));
    }

    @GET
    @Needs(Role.ADMIN)
    @Path("/recoveries")
    public Response recoveries(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        return call.reply().ok(Json.object().set("items", Status.recoveries(graphkeep, call.account())));
    }

    @GET
    @Needs(Role.ADMIN)
    @Path("/active-dataset")
    public Response activeDataset(@Context HttpServletRequest request) {
        return new Reply(request)
                .ok(Json.object()
                        .put(
                                "id",
                                graphkeep
                                        .activeDataset()
                                        .of(Caller.of(request).account())
                                        .id()));
    }

    @PUT
    @Needs(Role.ADMIN)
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
    @Needs(Role.ADMIN)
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
    @Needs(Role.ADMIN)
    @Path("/flush")
    public Response flush(@Context HttpServletRequest request) {
        graphkeep.flush();
        return status(request);
    }

    @POST
    @Needs(Role.ADMIN)
    @Path("/prune")
    public Response prune(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        ObjectNode pruned = Json.object();
        graphkeep.retention().prune(call.account(), Instant.now()).forEach(pruned::put);
        return call.reply()
                .ok(Json.object()
                        .put(
                                "retention",
                                graphkeep.settings().retention().isOn()
                                        && graphkeep.store().canPrune())
                        .set("pruned", pruned));
    }

    @GET
    @Needs(Role.ADMIN)
    @Path("/versions")
    public Response searchVersions(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        Query query = call.query();
        Mirror mirror = graphkeep
                .mirror()
                .orElseThrow(() -> new HistoryException.NotFound("Searching needs the mirror; set GRAPH_MIRROR=true"));
        int skip = (int) Math.min(query.count("cursor").orElse(0L), 1 << 30);
        List<MirroredVersion> found = mirror.search(
                new Mirror.Search(
                        call.account(),
                        query.text("graph"),
                        query.text("author"),
                        query.time("from"),
                        query.time("to")),
                skip,
                query.limit() + 1);
        return call.reply()
                .page(
                        Graphs.Page.of(found, query.limit(), last -> String.valueOf(skip + query.limit())),
                        MirroredVersion::toJson);
    }
}
