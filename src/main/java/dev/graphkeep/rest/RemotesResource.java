package dev.graphkeep.rest;

import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Needs;
import dev.graphkeep.http.Role;
import dev.graphkeep.remote.Remote;
import dev.graphkeep.remote.SyncRequest;
import dev.graphkeep.setup.Graphkeep;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;

/** The Git remotes of the caller's account. */
@Path("/admin/remotes")
@ApplicationScoped
public class RemotesResource {
    @Inject
    private Calls calls;

    @Inject
    private Graphkeep graphkeep;

    @GET
    @Needs(Role.ADMIN)
    public Response list(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        return call.reply().ok(Json.object().set("items", Status.remotes(graphkeep, call.account())));
    }

    /**
     * It does not pass the gate, since a slow repository would then keep a switch of dataset, and all saves, waiting.
     */
    @POST
    @Needs(Role.ADMIN)
    @Path("/{name}/sync")
    public Response sync(@Context HttpServletRequest request, @PathParam("name") String name) {
        Call call = calls.toPreviewOrOperate(request);
        Remote remote = graphkeep.remotes().stream()
                .filter(each -> each.settings().name().equalsIgnoreCase(name)
                        && each.settings().account().equals(call.account()))
                .findFirst()
                .orElseThrow(() -> new HistoryException.NotFound("There is no remote " + Text.quote(name)));
        SyncRequest asked = SyncRequest.read(call.optionalBody(), call.query().isOn("dryRun"), call.who());
        return call.reply().ok(remote.sync(asked).toJson());
    }
}
