package dev.graphkeep.graph;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a graph says about itself: a label, its cluster, and free attributes. */
public record GraphProperties(String name, String clusterId, ObjectNode attributes) {
    public static final String DEFAULT_CLUSTER = "default";

    /** The variable in which a conversation counts the node ids that it has given out. */
    public static final String CONVERSATION_SEQUENCE = "sequence";

    /** The attribute that makes a graph a conversation, and holds what a list shows of it. */
    private static final String CONVERSATION = "graphkeep.conversation";

    public Optional<ObjectNode> conversation() {
        return attributes.get(CONVERSATION) instanceof ObjectNode card ? Optional.of(card) : Optional.empty();
    }

    public GraphProperties withConversation(ObjectNode card) {
        return new GraphProperties(name, clusterId, Json.shallowCopy(attributes).set(CONVERSATION, card));
    }

    public static GraphProperties named(String name) {
        return new GraphProperties(name, DEFAULT_CLUSTER, Json.object());
    }

    /** These properties, with those that the fields give replaced. Null attributes clear them. */
    public GraphProperties overriddenBy(Fields fields) {
        return new GraphProperties(
                fields.optionalText("name").orElse(name),
                fields.optional("clusterId")
                        .map(given -> fields.text("clusterId"))
                        .orElse(clusterId),
                fields.json().has("attributes")
                        ? fields.optionalObject("attributes").map(Fields::json).orElseGet(Json::object)
                        : attributes);
    }

    /** These properties, with the attributes of {@code stored} if they mean the same. */
    public GraphProperties spelledAs(GraphProperties stored) {
        return Json.same(attributes, stored.attributes)
                ? new GraphProperties(name, clusterId, stored.attributes)
                : this;
    }

    /** The fields which, given to {@link #overriddenBy} on {@code before}, make these properties. */
    public ObjectNode differenceFrom(GraphProperties before) {
        ObjectNode fields = Json.object();
        if (!name.equals(before.name)) {
            fields.put("name", name);
        }
        if (!clusterId.equals(before.clusterId)) {
            fields.put("clusterId", clusterId);
        }
        return Json.same(attributes, before.attributes) ? fields : fields.set("attributes", attributes);
    }

    /** The optional fields, where they are not at their defaults. */
    public ObjectNode optionalFields() {
        return differenceFrom(named(name));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof GraphProperties properties
                && differenceFrom(properties).isEmpty();
    }

    @Override
    public int hashCode() {
        return name.hashCode();
    }
}
