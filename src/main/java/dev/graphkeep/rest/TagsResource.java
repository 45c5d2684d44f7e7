package dev.graphkeep.rest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Tag;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Needs;
import dev.graphkeep.http.Role;
import dev.graphkeep.runtime.Gate;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.service.Intent;
import dev.graphkeep.service.Saved;
import dev.graphkeep.setup.Graphkeep;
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
import java.util.Optional;

/** Named versions. */
@Path("/graphs/{id}/tags")
@ApplicationScoped
public class TagsResource {
    @Inject
    private Calls calls;

    @Inject
    private Gate gate;

    @Inject
    private Graphs graphs;

    @Inject
    private Graphkeep graphkeep;

    @GET
    @Needs(Role.READER)
    public Response list(@Context HttpServletRequest request, @PathParam("id") String id) {
        Call call = calls.of(request);
        GraphKey key = call.key(id);
        Head head = graphkeep.store().head(key).orElseThrow(() -> HistoryException.NotFound.graph(key));
        return call.reply()
                .ok(Json.object()
                        .set(
                                "items",
                                Json.array(
                                        head.standing().tags().entrySet(),
                                        tag -> describe(tag.getKey(), tag.getValue()))));
    }

    @PUT
    @Needs(Role.WRITER)
    @Path("/{name}")
    public Response set(
            @Context HttpServletRequest request, @PathParam("id") String id, @PathParam("name") String name) {
        Call call = calls.toSave(request, "force");
        GraphKey key = call.key(id);
        return call.withBody(body -> {
            Fields fields = Fields.of(body).allowOnly("version", "note");
            Tag tag = new Tag(
                    new VersionNames(graphs, key).required(fields, "version"),
                    fields.optionalText("note").orElse(""));
            Intent intent = call.intent(key, Optional.empty(), Base.HEAD);
            Saved saved = gate.saving(
                    intent.deadline(),
                    () -> graphkeep.tags().set(key, name, tag, call.query().isOn("force"), intent));
            return saved.created() && !intent.dryRun()
                    ? call.reply().created(describe(name, tag))
                    : call.reply().ok(describe(name, tag));
        });
    }

    @DELETE
    @Needs(Role.WRITER)
    @Path("/{name}")
    public Response remove(
            @Context HttpServletRequest request, @PathParam("id") String id, @PathParam("name") String name) {
        Call call = calls.toSave(request);
        GraphKey key = call.key(id);
        Intent intent = call.intent(key, Optional.empty(), Base.HEAD);
        gate.saving(intent.deadline(), () -> graphkeep.tags().remove(key, name, intent));
        return Response.noContent().build();
    }

    private static ObjectNode describe(String name, Tag tag) {
        return Json.object().put("name", name).put("version", tag.version()).put("note", tag.note());
    }
}
