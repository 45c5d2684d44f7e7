package dev.graphkeep.rest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.NotFinite;
import dev.graphkeep.format.Format;
import dev.graphkeep.format.Formats;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.Order;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.change.EditorFields;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.http.Call;
import dev.graphkeep.runtime.Gate;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.service.Intent;
import dev.graphkeep.service.Saved;
import dev.graphkeep.service.Saves;
import jakarta.ws.rs.core.Response;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Graphs as other tools' files. An editor can load with the one route and save with the other. */
record ImportExport(Gate gate, Graphs graphs, Saves saves) {
    Response importGraph(Call call, String id) {
        GraphKey key = call.key(id);
        return call.withFile(body -> {
            // Only in a merge is this field ours, and not the file's own.
            boolean resolves =
                    call.query().isOn("merge") && body.path("resolutions").isArray();
            List<String> warnings = new ArrayList<>();
            GraphDocument document = Formats.read(
                    call.query().text("format"), resolves ? fileIn((ObjectNode) body) : body, warnings::add);
            Optional<Long> version = call.query().count("version");
            boolean namesVersion =
                    version.isPresent() || call.header("If-Match").isPresent();
            Base otherwise = namesVersion
                    ? Base.NEW
                    : graphs.find(key)
                            .filter(head -> overwritesNothing(
                                    document, head.graph(), call.query().isOn("skipNoise")))
                            .map(head -> Base.version(head.version()))
                            .orElse(Base.NEW);
            Intent intent = call.intent(key, version, otherwise)
                    .resolving(resolves ? Resolutions.read(Fields.of(body)) : Resolutions.NONE);
            Saved saved = gate.saving(intent.deadline(), () -> saves.put(key, document, intent));
            warnings.addAll(saved.warnings());
            return call.reply().stamp(200, key, saved, Json.object().set("warnings", Json.texts(warnings)));
        });
    }

    /** Node-RED's file is a list, so it is sent as {@code flows} to have resolutions beside it. */
    private static JsonNode fileIn(ObjectNode body) {
        NotFinite.refuseIn(body.path("resolutions"));
        ObjectNode file = Json.shallowCopy(body).without("resolutions");
        return file.size() == 1 && file.path("flows").isArray() ? file.get("flows") : file;
    }

    /** The same file again needs no version, even if its order was not stored the first time. */
    private static boolean overwritesNothing(GraphDocument document, Graph stored, boolean skipNoise) {
        Graph imported = document.over(stored);
        Delta delta = Delta.between(stored, Order.isKeptIn(stored) ? imported : Order.droppedFrom(imported));
        return skipNoise ? EditorFields.STATE.areAllThatDiffers(delta) : delta.isEmpty();
    }

    Response export(Call call, String id) {
        GraphKey key = call.key(id);
        Format format = Formats.named(call.query().text("format").orElse("native"));
        Snapshot snapshot = Parts.version(graphs, key, call.query());
        return call.reply().export(key, snapshot, format.name(), () -> format.write(id, snapshot));
    }
}
