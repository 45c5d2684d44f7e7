package dev.graphkeep.history;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.graph.GraphProperties;
import dev.graphkeep.graph.change.Summary;
import java.time.Instant;
import java.util.Optional;

/** An entry as every back end stores it. What is at its usual value is left out, to keep lines short. */
public final class EntryJson {
    public static final String REDACTIONS = "redactions";

    private EntryJson() {}

    public static ObjectNode write(Entry entry) {
        ObjectNode json = Json.object().put("version", entry.version());
        if (!entry.isCommit()) {
            json.put("step", entry.position().step())
                    .put("updatedAt", Timestamps.format(entry.outline().updatedAt()));
        } else if (entry.previous() != entry.version() - 1) {
            json.put("previous", entry.previous());
        }
        json.put("timestamp", Timestamps.format(entry.byline().time()))
                .set("author", entry.byline().author().toJson());
        json.put("message", entry.byline().message())
                .put("name", entry.outline().name());
        if (!entry.outline().clusterId().equals(GraphProperties.DEFAULT_CLUSTER)) {
            json.put("clusterId", entry.outline().clusterId());
        }
        json.put("nodeCount", entry.outline().nodeCount())
                .put("edgeCount", entry.outline().edgeCount());
        if (entry.standing().activeVersion() != entry.version()) {
            json.put("active", entry.standing().activeVersion());
        }
        entry.outline().conversation().ifPresent(card -> json.set("conversation", card));
        if (entry.standing().deleted()) {
            json.put("deleted", true);
        }
        Optional.ofNullable(entry.standing().forkedFrom()).ifPresent(base -> json.set("forkedFrom", base.toJson()));
        Optional.ofNullable(entry.mergedFrom()).ifPresent(source -> json.set("mergedFrom", source.toJson()));
        Optional.ofNullable(entry.byline().receipt()).ifPresent(receipt -> json.set("receipt", receipt.toJson()));
        entry.standing()
                .tags()
                .forEach((name, tag) -> json.withObjectProperty("tags").set(name, tag.toJson()));
        if (entry.standing().redactions() > 0) {
            json.put(REDACTIONS, entry.standing().redactions());
        }
        Optional.ofNullable(entry.byline().action()).ifPresent(action -> json.set("action", action.toJson()));
        return json.set("summary", entry.summary().toSparseJson());
    }

    public static Entry read(JsonNode json) {
        Fields fields = Fields.of(json);
        Position position = new Position(
                fields.count("version"), fields.optionalCount("step").orElse(0L));
        Instant time = time(fields, "timestamp");
        Fields author = fields.object("author");
        return new Entry(
                position,
                fields.optionalCount("previous").orElse(position.version() - (position.step() == 0 ? 1 : 0)),
                new Byline(
                        new Author(
                                author.optionalText("name").orElse(""),
                                author.optionalText("email").orElse("")),
                        fields.optionalText("message").orElse(""),
                        time,
                        fields.optional("receipt").map(Receipt::read).orElse(null),
                        fields.optional("action").map(Action::read).orElse(null)),
                Summary.read(json.path("summary")),
                new Outline(
                        fields.optionalText("name").orElse(""),
                        fields.optionalText("clusterId").orElse(GraphProperties.DEFAULT_CLUSTER),
                        (int) fields.count("nodeCount"),
                        (int) fields.count("edgeCount"),
                        json.has("updatedAt") ? time(fields, "updatedAt") : time,
                        fields.optionalObject("conversation").map(Fields::json)),
                new Standing(
                                fields.optionalCount("active").orElse(position.version()),
                                json.path("deleted").asBoolean(),
                                fields.optionalObject("forkedFrom")
                                        .map(VersionRef::read)
                                        .orElse(null))
                        .withTags(tags -> json.path("tags").forEachEntry((name, tag) -> tags.put(name, Tag.read(tag))))
                        .withRedactions(json.path(REDACTIONS).asLong()),
                fields.optionalObject("mergedFrom").map(VersionRef::read).orElse(null));
    }

    private static Instant time(Fields fields, String key) {
        return Timestamps.parse(fields.text(key))
                .orElseThrow(() -> new DocumentException(fields.placeOf(key) + " is not a time"));
    }
}
