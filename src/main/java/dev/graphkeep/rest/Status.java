package dev.graphkeep.rest;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.setup.Release;
import dev.graphkeep.store.RecoveryReport;
import java.util.Locale;
import java.util.Optional;

/** The state of the server, as one account may see it. */
final class Status {
    private Status() {}

    static ObjectNode of(Graphkeep graphkeep, String account) {
        ObjectNode status =
                Json.object().put("store", graphkeep.settings().store().name());
        status.put("release", Release.version())
                .put("access", graphkeep.settings().access().mode().label());
        // Where the store is concerns the operator, and not every account's admin.
        if (graphkeep.settings().engine().hasStore() && account.equals(GraphKey.DEFAULT_ACCOUNT)) {
            status.put("location", graphkeep.settings().store().location());
        }
        Optional<String> problem = graphkeep.storeProblem(account);
        problem.ifPresent(cause -> status.put("problem", cause));
        if (problem.isEmpty() && graphkeep.settings().engine().hasStore()) {
            status.put("activeDataset", graphkeep.activeDataset().of(account).id());
        }
        status.set("activity", graphkeep.saves().activity().toJson());
        status.put("role", graphkeep.settings().engine().role().name().toLowerCase(Locale.ROOT));
        graphkeep
                .routing()
                .engine()
                .flatMap(engine -> engine.error(key -> key.account().equals(account)))
                .ifPresent(error -> status.put("engineProblem", error));
        status.set("topicProblems", Json.texts(graphkeep.routing().topicProblems()));
        status.put(
                "subscribers", graphkeep.feed().subscribers(key -> key.account().equals(account)));
        graphkeep.providerProblem().ifPresent(cause -> status.put("providerProblem", cause));
        graphkeep.templateProblem().ifPresent(cause -> status.put("templateProblem", cause));
        status.set(
                "followers",
                Json.array(
                        graphkeep.followers(),
                        following -> following
                                .status(key -> key.account().equals(account))
                                .toJson()));
        status.set("remotes", remotes(graphkeep, account));
        ObjectNode damage = status.putObject("damage");
        graphkeep.store().condition().damage().forEach((key, findings) -> {
            if (key.account().equals(account)) {
                damage.set(key.id(), Json.texts(findings));
            }
        });
        return status.set("recoveries", recoveries(graphkeep, account));
    }

    static ArrayNode recoveries(Graphkeep graphkeep, String account) {
        return Json.array(
                graphkeep.store().condition().recoveries().stream()
                        .filter(report -> report.key().account().equals(account))
                        .toList(),
                RecoveryReport::toJson);
    }

    static ArrayNode remotes(Graphkeep graphkeep, String account) {
        return Json.array(
                graphkeep.remotes().stream()
                        .filter(remote -> remote.settings().account().equals(account))
                        .toList(),
                remote -> remote.status().toJson());
    }
}
