package dev.graphkeep.rest;

import dev.graphkeep.document.Fields;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Needs;
import dev.graphkeep.http.Role;
import dev.graphkeep.runtime.Gate;
import dev.graphkeep.service.ActiveDataset;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.service.Saves;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;

/** The active dataset's graph, for clients that know of only one. */
@Path("/graph")
@ApplicationScoped
public class ActiveGraphResource {
    @Inject
    private Calls calls;

    @Inject
    private Gate gate;

    @Inject
    private Graphs graphs;

    @Inject
    private Saves saves;

    @Inject
    private ActiveDataset active;

    @GET
    @Needs(Role.READER)
    public Response get(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        GraphKey key = active.of(call.account());
        return call.reply()
                .version(
                        key,
                        call.query().text("version").isPresent()
                                ? Parts.version(graphs, key, call.query())
                                : graphs.currentOrUnsaved(key));
    }

    @POST
    @Needs(Role.DRAFTER)
    public Response save(@Context HttpServletRequest request) {
        Call call = calls.toSave(request);
        return call.withBody(body -> {
            GraphDocument document = GraphDocument.read(body);
            // The dataset is looked up inside the gate, so that a switch cannot come between that and the save.
            return gate.saving(call.deadline(), () -> {
                GraphKey key = active.of(call.account());
                return call.reply()
                        .saved(
                                200,
                                key,
                                saves.post(
                                        key,
                                        document,
                                        call.intent(key, document.version(), Base.NEW)
                                                .resolving(Resolutions.read(Fields.of(body)))));
            });
        });
    }
}
