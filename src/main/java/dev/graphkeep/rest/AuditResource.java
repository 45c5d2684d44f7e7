package dev.graphkeep.rest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Needs;
import dev.graphkeep.http.Query;
import dev.graphkeep.http.Role;
import dev.graphkeep.service.Audit;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.AuditLog;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The audit trail of the caller's account. */
@Path("/admin/audit")
@ApplicationScoped
public class AuditResource {
    @Inject
    private Calls calls;

    @Inject
    private Graphkeep graphkeep;

    @GET
    @Needs(Role.ADMIN)
    public Response list(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        Query query = call.query();
        List<String> actions =
                Arrays.stream(Audit.Action.values()).map(Audit.Action::label).toList();
        Optional<String> action = query.text("action");
        if (!action.map(actions::contains).orElse(true)) {
            throw query.refusal("action", "one of " + String.join(", ", actions));
        }
        Predicate<JsonNode> filter = has(action, "/action")
                .and(has(query.text("graph"), "/graph", "/graphs", "/pulled", "/pushed"))
                .and(has(query.text("author"), "/author/name", "/author/email", "/actor"))
                .and(has(query.text("actor"), "/actor"))
                .and(from(query.time("since")))
                .and(query.time("until").isPresent() ? from(query.time("until")).negate() : any -> true);
        return call.reply()
                .page(
                        new Audit(graphkeep.store())
                                .page(
                                        call.account(),
                                        query.count("cursor").orElse(Long.MAX_VALUE),
                                        filter,
                                        query.limit()),
                        AuditLog.Item::record);
    }

    /** Whether a record has a text, if one is asked for, at one of some places or in a list there. */
    private static Predicate<JsonNode> has(Optional<String> text, String... places) {
        return record -> text.isEmpty()
                || Arrays.stream(places)
                        .map(record::at)
                        .flatMap(value -> value.isArray() ? value.valueStream() : Stream.of(value))
                        .anyMatch(value -> value.asText().equals(text.get()));
    }

    private static Predicate<JsonNode> from(Optional<Instant> time) {
        return record -> time.isEmpty()
                || Timestamps.parse(record.path("time").asText())
                        .filter(time.get()::isAfter)
                        .isEmpty();
    }
}
