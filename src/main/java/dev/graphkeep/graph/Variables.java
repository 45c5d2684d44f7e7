package dev.graphkeep.graph;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.pcollections.OrderedPMap;
import org.pcollections.PMap;

/** A graph's variables: values by unique key, in the order in which they were given. */
public final class Variables {
    public static final Variables NONE = new Variables(OrderedPMap.empty());

    private final PMap<String, JsonNode> values;

    private Variables(PMap<String, JsonNode> values) {
        this.values = values;
    }

    /** Reads a list of {@code {key, value}}. */
    public static Variables read(JsonNode list, String place) {
        Variables variables = NONE;
        List<Problem> problems = new ArrayList<>();
        for (Fields fields : Fields.elements(list, place, Fields::of)) {
            String key = fields.allowOnly("key", "value").text("key");
            if (variables.values.containsKey(key)) {
                problems.add(new Problem(
                        "variable", key, "", "Variable " + Text.quote(key) + " is given again at " + fields.place()));
            }
            variables = variables.with(key, fields.required("value"));
        }
        InvalidGraphException.throwIfAny(problems);
        return variables;
    }

    public Map<String, JsonNode> asMap() {
        return values;
    }

    /** Sets a variable. One that exists keeps its place, and a new one goes last. */
    public Variables with(String key, JsonNode value) {
        return new Variables(values.plus(key, value));
    }

    public Variables without(String key) {
        return new Variables(values.minus(key));
    }

    /** These variables, with each value that means the same in {@code stored} written as it is there. */
    @SuppressWarnings("ReferenceEquality") // Most saves leave the variables alone.
    public Variables spelledAs(Variables stored) {
        Variables kept = this;
        for (String key : this == stored ? Set.<String>of() : values.keySet()) {
            JsonNode old = stored.values.get(key);
            if (old != null && !Json.identical(old, values.get(key)) && Json.same(old, values.get(key))) {
                kept = kept.with(key, old);
            }
        }
        return kept;
    }

    public ArrayNode toJson() {
        return Json.array(
                values.entrySet(),
                variable -> Json.object().put("key", variable.getKey()).<ObjectNode>set("value", variable.getValue()));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other || (other instanceof Variables variables && Json.same(toJson(), variables.toJson()));
    }

    @Override
    public int hashCode() {
        return values.size();
    }
}
