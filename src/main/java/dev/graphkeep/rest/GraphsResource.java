package dev.graphkeep.rest;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Needs;
import dev.graphkeep.http.Role;
import dev.graphkeep.routing.Hop;
import dev.graphkeep.runtime.Gate;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Branches;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.service.Intent;
import dev.graphkeep.service.Saved;
import dev.graphkeep.service.Saves;
import dev.graphkeep.setup.Graphkeep;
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

    @Inject
    private Branches branches;

    @Inject
    private Graphkeep graphkeep;

    @GET
    @Needs(Role.READER)
    public Response list(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        Optional<String> cluster = call.query().text("clusterId");
        boolean deleted = call.query().isOn("deleted");
        Predicate<Listed> filter = listed -> listed.standing().deleted() == deleted
                && !listed.outline().isConversation()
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
    @Needs(Role.READER)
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
    @Needs(Role.DRAFTER)
    @Path("/{id}")
    public Response put(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.toSave(request);
        GraphKey key = call.key(id);
        return call.withBody(body -> {
            GraphDocument document = GraphDocument.read(body);
            Intent intent = call.intent(key, document.version(), Base.NEW).resolving(Resolutions.read(Fields.of(body)));
            Saved saved = gate.saving(intent.deadline(), () -> saves.put(key, document, intent));
            return call.reply().saved(saved.created() ? 201 : 200, key, saved);
        });
    }

    @PATCH
    @Needs(Role.DRAFTER)
    @Path("/{id}")
    public Response patch(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.toSave(request);
        GraphKey key = call.key(id);
        return call.withBody(body -> {
            Fields fields = Fields.of(body).allowOnly("version", "changes", "summary", "resolutions");
            List<Change> changes = fields.list("changes", Change::read);
            Intent intent =
                    call.intent(key, fields.optionalCount("version"), Base.HEAD).resolving(Resolutions.read(fields));
            if (call.query().text("version").isPresent() && intent.base().equals(Base.HEAD)) {
                throw new DocumentException(
                        "A PATCH takes its version in the body or in If-Match, not in the query. Nothing was changed");
            }
            Saved saved = gate.saving(intent.deadline(), () -> saves.patch(key, changes, intent));
            return call.reply().stamp(saved.created() ? 201 : 200, key, saved, Json.object());
        });
    }

    @DELETE
    @Needs(Role.WRITER)
    @Path("/{id}")
    public Response delete(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.toSave(request, "purge");
        GraphKey key = call.key(id);
        Intent intent = call.intent(key, call.query().count("version"), Base.NEW);
        boolean purge = call.query().isOn("purge");
        if (purge) {
            call.caller().require(Role.ADMIN);
        }
        gate.saving(intent.deadline(), () -> purge ? saves.purge(key, intent) : saves.delete(key, intent));
        return Response.noContent().build();
    }

    @GET
    @Needs(Role.READER)
    @Path("/{id}/versions")
    public Response versions(@Context HttpServletRequest request, @PathParam("id") String id) {
        return new HistoryQueries(graphs, graphkeep.histories()).versions(calls.of(request), id);
    }

    @GET
    @Needs(Role.READER)
    @Path("/{id}/blame")
    public Response blame(@Context HttpServletRequest request, @PathParam("id") String id) {
        return new HistoryQueries(graphs, graphkeep.histories()).blame(calls.of(request), id);
    }

    @POST
    @Needs(Role.DRAFTER)
    @Path("/{id}/revert")
    public Response revert(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.toSave(request);
        GraphKey key = call.key(id);
        return call.withBody(body -> {
            Fields fields = Fields.of(body).allowOnly("version", "resolutions");
            long version = new VersionNames(graphs, key).required(fields, "version");
            Intent intent = call.intent(key, Optional.empty(), Base.HEAD).resolving(Resolutions.read(fields));
            return call.reply()
                    .saved(
                            200,
                            key,
                            gate.saving(
                                    intent.deadline(), () -> graphkeep.reverts().revert(key, version, intent)));
        });
    }

    @POST
    @Needs(Role.ADMIN)
    @Path("/{id}/redact")
    public Response redact(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.toSave(request);
        GraphKey key = call.key(id);
        Redaction redaction = call.withBody(Redaction::read);
        Intent intent = call.intent(key, Optional.empty(), Base.HEAD);
        return call.reply()
                .ok(gate.saving(intent.deadline(), () -> graphkeep.redactor().redact(key, redaction, intent))
                        .toJson());
    }

    @GET
    @Needs(Role.READER)
    @Path("/{id}/diff")
    public Response diff(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.of(request);
        VersionNames names = new VersionNames(graphs, call.key(id));
        return call.reply()
                .ok(graphs.diff(call.key(id), names.in(call.query(), "from"), names.in(call.query(), "to"))
                        .toJson());
    }

    @POST
    @Needs(Role.DRAFTER)
    @Path("/{id}/restore")
    public Response restore(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.toSave(request);
        GraphKey key = call.key(id);
        return call.withBody(body -> {
            Fields fields = Fields.of(body).allowOnly("toVersion", "version");
            Intent intent = call.intent(key, fields.optionalCount("version"), Base.NEW);
            return call.reply()
                    .saved(
                            200,
                            key,
                            gate.saving(
                                    intent.deadline(),
                                    () -> saves.restore(
                                            key, new VersionNames(graphs, key).required(fields, "toVersion"), intent)));
        });
    }

    @GET
    @Needs(Role.READER)
    @Path("/{id}/active")
    public Response standing(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.of(request);
        return call.reply()
                .ok(Listed.of(call.key(id), graphs.head(call.key(id)).entry()).toJson());
    }

    @PUT
    @Needs(Role.WRITER)
    @Path("/{id}/active")
    public Response activate(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.toSave(request);
        GraphKey key = call.key(id);
        return call.withBody(body -> {
            long version =
                    new VersionNames(graphs, key).required(Fields.of(body).allowOnly("version"), "version");
            Intent intent = call.intent(key, Optional.empty(), Base.HEAD);
            return call.reply()
                    .ok(Listed.of(
                                    key,
                                    gate.saving(intent.deadline(), () -> saves.activate(key, version, intent))
                                            .entry())
                            .toJson());
        });
    }

    @POST
    @Needs(Role.DRAFTER)
    @Path("/{id}/fork")
    public Response fork(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.toSave(request);
        return call.withBody(body -> {
            Fields fields = Fields.of(body).allowOnly("id", "version");
            GraphKey fork = call.key(fields.text("id"));
            Intent intent = call.intent(fork, Optional.empty(), Base.NEW);
            return call.reply()
                    .saved(
                            201,
                            fork,
                            gate.saving(
                                    intent.deadline(),
                                    () -> branches.fork(
                                            call.key(id),
                                            new VersionNames(graphs, call.key(id)).in(fields, "version"),
                                            fork,
                                            intent)));
        });
    }

    @POST
    @Needs(Role.DRAFTER)
    @Path("/{id}/merge")
    public Response merge(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.toSave(request);
        GraphKey key = call.key(id);
        return call.withBody(body -> {
            Fields fields = Fields.of(body).allowOnly("from", "version", "resolutions");
            Intent intent =
                    call.intent(key, fields.optionalCount("version"), Base.HEAD).resolving(Resolutions.read(fields));
            return call.reply()
                    .saved(
                            200,
                            key,
                            gate.saving(
                                    intent.deadline(),
                                    () -> branches.merge(key, call.key(fields.text("from")), intent)));
        });
    }

    @POST
    @Needs(Role.READER)
    @Path("/{id}/route")
    public Response route(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.of(request);
        Hop hop = call.withBody(body -> Hop.read(Fields.of(body).allowOnly("node", "document", "metadata", "hops")));
        return call.reply()
                .ok(graphkeep
                        .routing()
                        .route(call.key(id), hop)
                        .toJson(call.query().isOn("config")));
    }

    @POST
    @Needs(Role.DRAFTER)
    @Path("/{id}/import")
    public Response importGraph(@Context HttpServletRequest request, @PathParam("id") String id) {
        return new ImportExport(gate, graphs, saves).importGraph(calls.toSave(request, "format"), id);
    }

    @GET
    @Needs(Role.READER)
    @Path("/{id}/export")
    public Response export(@Context HttpServletRequest request, @PathParam("id") String id) {
        return new ImportExport(gate, graphs, saves).export(calls.of(request), id);
    }
}
