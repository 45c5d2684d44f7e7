package dev.graphkeep.rest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Calls;
import dev.graphkeep.runtime.Gate;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.service.Intent;
import dev.graphkeep.service.Saved;
import dev.graphkeep.service.Saves;
import dev.graphkeep.store.Listed;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Graphs by id, and their history. */
@Path("/graphs")
@ApplicationScoped
public class GraphsResource {
    @Inject
    private Calls calls;

    @Inject
    private Gate gate;

    @Inject
    private Graphs graphs;

    @Inject
    private Saves saves;

    @GET
    public Response list(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        Optional<String> cluster = call.query().text("clusterId");
        boolean deleted = call.query().isOn("deleted");
        Predicate<Listed> filter = listed -> listed.standing().deleted() == deleted
                && cluster.map(listed.outline().clusterId()::equals).orElse(true);
        return call.reply()
                .page(
                        graphs.list(
                                call.account(),
                                call.query().text("cursor").orElse(""),
                                filter,
                                call.query().limit()),
                        Listed::toJson);
    }

    @GET
    @Path("/{id}")
    public Response get(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.of(request);
        GraphKey key = call.key(id);
        Snapshot snapshot = Parts.version(graphs, key, call.query());
        return Parts.requested(snapshot, call.query())
                .map(part -> call.reply().part(key, snapshot, part))
                .orElseGet(() -> call.reply().version(key, snapshot));
    }

    @PUT
    @Path("/{id}")
    public Response put(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.of(request);
        GraphKey key = call.key(id);
        return call.withBody(body -> {
            GraphDocument document = GraphDocument.read(body);
            Intent intent = call.intent(key, document.version(), Base.NEW);
            Saved saved = gate.saving(intent.deadline(), () -> saves.put(key, document, intent));
            return call.reply().saved(saved.created() ? 201 : 200, key, saved);
        });
    }

    @PATCH
    @Path("/{id}")
    public Response patch(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.of(request);
        GraphKey key = call.key(id);
        return call.withBody(body -> {
            Fields fields = Fields.of(body).allowOnly("version", "changes", "summary");
            List<Change> changes = fields.list("changes", Change::read);
            Intent intent = call.intent(key, fields.optionalCount("version"), Base.HEAD);
            Saved saved = gate.saving(intent.deadline(), () -> saves.patch(key, changes, intent));
            return call.reply().stamp(saved.created() ? 201 : 200, key, saved, Json.object());
        });
    }

    @DELETE
    @Path("/{id}")
    public Response delete(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.of(request);
        GraphKey key = call.key(id);
        Intent intent = call.intent(key, call.query().count("version"), Base.NEW);
        boolean purge = call.query().isOn("purge");
        gate.saving(intent.deadline(), () -> purge ? saves.purge(key, intent) : saves.delete(key, intent));
        return Response.noContent().build();
    }

    @GET
    @Path("/{id}/versions")
    public Response versions(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.of(request);
        Graphs.Page<Entry> page = graphs.versions(
                call.key(id),
                call.query().count("before").orElse(Long.MAX_VALUE),
                call.query().limit());
        return call.reply()
                .ok(Json.object()
                        .<ObjectNode>set("items", Json.array(page.items(), Entry::describe))
                        .put("next", page.next() == null ? null : Long.valueOf(page.next())));
    }

    @GET
    @Path("/{id}/diff")
    public Response diff(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.of(request);
        return call.reply()
                .ok(graphs.diff(
                                call.key(id),
                                call.query().count("from"),
                                call.query().count("to"))
                        .toJson());
    }

    @POST
    @Path("/{id}/restore")
    public Response restore(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.of(request);
        GraphKey key = call.key(id);
        return call.withBody(body -> {
            Fields fields = Fields.of(body).allowOnly("toVersion", "version");
            Intent intent = call.intent(key, fields.optionalCount("version"), Base.NEW);
            return call.reply()
                    .saved(
                            200,
                            key,
                            gate.saving(
                                    intent.deadline(), () -> saves.restore(key, fields.count("toVersion"), intent)));
        });
    }

    @PUT
    @Path("/{id}/active")
    public Response activate(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.of(request);
        GraphKey key = call.key(id);
        return call.withBody(body -> {
            long version = Fields.of(body).allowOnly("version").count("version");
            Intent intent = call.intent(key, Optional.empty(), Base.HEAD);
            return call.reply()
                    .ok(Listed.of(
                                    key,
                                    gate.saving(intent.deadline(), () -> saves.activate(key, version, intent))
                                            .entry())
                            .toJson());
        });
    }
}
