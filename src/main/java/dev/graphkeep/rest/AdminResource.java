package dev.graphkeep.rest;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.backup.Restorer;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Caller;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Needs;
import dev.graphkeep.http.Query;
import dev.graphkeep.http.Reply;
import dev.graphkeep.http.Role;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.kafka.Replays;
import dev.graphkeep.mirror.Mirror;
import dev.graphkeep.mirror.MirroredVersion;
import dev.graphkeep.runtime.Gate;
import dev.graphkeep.service.Audit;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.StoreException;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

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
        Call call = calls.toOperate(request);
        GraphKey key =
                call.withBody(body -> call.key(Fields.of(body).allowOnly("id").text("id")));
        return gate.exclusively(call.deadline(), () -> {
            return new Audit(graphkeep.store()).recording(Audit.Action.SWITCHED, key, call.who(), Json.object(), () -> {
                graphkeep.activeDataset().switchTo(key);
                return activeDataset(request);
            });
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
        Call call = calls.toOperate(request);
        ObjectNode pruned = Json.object();
        graphkeep.retention().prune(call.account(), Instant.now(), call.who()).forEach(pruned::put);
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

    @POST
    @Needs(Role.ADMIN)
    @Path("/replay")
    public Response replay(@Context HttpServletRequest request) {
        Call call = calls.toOperate(request, "since", "source");
        Optional<Instant> since = call.query().time("since");
        String source = call.query().text("source").orElse("dead-letters");
        if (!source.equals("dead-letters") && !(source.equals("hops") && since.isPresent())) {
            throw call.query().refusal("source", "dead-letters, or hops together with since");
        }
        Replays replays = graphkeep.routing().replays();
        return call.reply()
                .ok((source.equals("hops")
                                ? replays.ofHops(call.account(), since.orElseThrow())
                                : replays.ofDeadLetters(call.account(), since))
                        .toJson());
    }

    @POST
    @Needs(Role.ADMIN)
    @Path("/restore")
    public Response restore(@Context HttpServletRequest request) {
        Call call = calls.toOperate(request, "activate");
        Fields fields = call.withBody(Fields::of).allowOnly("tier", "graph", "toVersion", "torn");
        GraphKey key = call.key(fields.text("graph"));
        String torn = fields.optionalText("torn").orElse("abort");
        if (!torn.matches("skip|abort")) {
            throw new DocumentException("/torn must be skip or abort");
        }
        var tier = graphkeep
                .settings()
                .tierFolder(fields.text("tier"))
                .orElseThrow(
                        () -> new HistoryException.NotFound("There is no tier " + Text.quote(fields.text("tier"))));
        Restorer.Restored restored = gate.saving(call.deadline(), () -> {
            try {
                return new Restorer(graphkeep.store(), graphkeep.saves())
                        .restore(
                                tier,
                                key,
                                fields.optionalCount("toVersion"),
                                TornWrite.valueOf(torn.toUpperCase(Locale.ROOT)),
                                () -> call.intent(key, Optional.empty(), Base.HEAD));
            } catch (IOException e) {
                throw new StoreException.Unavailable("The tier cannot be read: " + Disk.describe(e), e);
            }
        });
        return call.reply().ok(restored.report().toJson().put("version", restored.version()));
    }
}
