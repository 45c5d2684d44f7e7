package dev.graphkeep.rest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.http.Query;
import dev.graphkeep.service.Graphs;
import java.util.Optional;

/** Reads a version from a request: by its number, by a tag, or as {@code head} or {@code active}. */
record VersionNames(Graphs graphs, GraphKey key) {
    Optional<Long> in(Query query, String parameter) {
        return named(query.text(parameter)).or(() -> query.count(parameter));
    }

    Optional<Long> in(Fields body, String field) {
        return named(body.optional(field).map(JsonNode::textValue)).or(() -> body.optionalCount(field));
    }

    long required(Fields body, String field) {
        return in(body, field).orElseGet(() -> body.count(field));
    }

    private Optional<Long> named(Optional<String> text) {
        return text.filter(name -> !name.isEmpty() && Character.isLetter(name.codePointAt(0)))
                .map(name -> graphs.named(key, name));
    }
}
