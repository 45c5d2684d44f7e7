package dev.graphkeep.rest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.GraphProperties;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Needs;
import dev.graphkeep.http.Role;
import dev.graphkeep.service.Graphs;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;

/** What a cluster's engines run. The cluster is in the query, since its id may be any text. */
@Path("/active-graphs")
@ApplicationScoped
public class ClustersResource {
    @Inject
    private Calls calls;

    @Inject
    private Graphs graphs;

    @GET
    @Needs(Role.READER)
    public Response list(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        String cluster = call.query().text("clusterId").orElse(GraphProperties.DEFAULT_CLUSTER);
        return call.reply()
                .page(
                        graphs.activeIn(
                                call.account(),
                                cluster,
                                call.query().text("cursor").orElse(""),
                                call.query().limit()),
                        active -> Json.object()
                                .put("id", active.id())
                                .<ObjectNode>setAll(active.snapshot().toJson()));
    }
}
