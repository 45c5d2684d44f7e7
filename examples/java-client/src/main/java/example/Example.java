package example;

import graphkeep.client.ApiClient;
import graphkeep.client.ApiException;
import graphkeep.client.api.GraphsApi;
import graphkeep.client.model.Change;
import graphkeep.client.model.Conflict;
import graphkeep.client.model.Graph;
import graphkeep.client.model.Node;
import graphkeep.client.model.PatchGraphRequest;
import graphkeep.client.model.ResolutionsInner;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Saves a new graph, patches it, and settles a conflict. The arguments are the server's address and the graph's id. */
public final class Example {
    private Example() {}

    public static void main(String[] args) throws ApiException, IOException {
        ApiClient client = new ApiClient();
        client.updateBaseUri(args.length > 0 ? args[0].replaceFirst("/$", "") : "http://localhost:3010");
        GraphsApi graphs = new GraphsApi(client);
        String id = args.length > 1 ? args[1] : "from-java";

        Node ask = new Node().id("ask").template("agent").config(Map.of("model", "small"));
        save(graphs, id, new Graph().nodes(List.of(ask)).edges(List.of()));
        Graph mine =
                graphs.getGraph(GraphsApi.APIGetGraphRequest.newBuilder().id(id).build());

        Change change = new Change()
                .op(Change.OpEnum.PATCH_NODE)
                .id("ask")
                .patch(List.of(
                        Map.of("op", "replace", "path", "/config/model", "value", "medium"),
                        Map.of("op", "add", "path", "/state", "value", "running"),
                        Map.of("op", "add", "path", "/colour", "value", "red")));
        graphs.patchGraph(GraphsApi.APIPatchGraphRequest.newBuilder()
                .id(id)
                .idempotencyKey(UUID.randomUUID().toString())
                .patchGraphRequest(new PatchGraphRequest().changes(List.of(change)))
                .build());

        // This copy is now stale, and changes the same field.
        mine.getNodes().get(0).config(Map.of("model", "large"));
        try {
            save(graphs, id, mine);
        } catch (ApiException e) {
            graphkeep.client.model.Error error =
                    client.getObjectMapper().readValue(e.getResponseBody(), graphkeep.client.model.Error.class);
            if (!error.getError().equals("MERGE_CONFLICT")) {
                throw e;
            }
            Conflict conflict = error.getConflicts().get(0);
            System.out.println(
                    conflict.getPath() + " is " + conflict.getTheirs() + " there and " + conflict.getOurs() + " here");
            ResolutionsInner ours = new ResolutionsInner()
                    .id(conflict.getId())
                    .path(conflict.getPath())
                    .side(ResolutionsInner.SideEnum.OURS);
            Graph merged = save(graphs, id, mine.resolutions(List.of(ours)));
            System.out.println("Saved version "
                    + save(graphs, id, merged.name("From Java")).getVersion());
        }
    }

    private static Graph save(GraphsApi graphs, String id, Graph graph) throws ApiException {
        return graphs.putGraph(GraphsApi.APIPutGraphRequest.newBuilder()
                        .id(id)
                        .graph(graph)
                        .merge(true)
                        .build())
                .getGraph();
    }
}
