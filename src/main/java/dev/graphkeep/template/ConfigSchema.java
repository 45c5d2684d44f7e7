package dev.graphkeep.template;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaException;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.SpecificationVersion;
import com.networknt.schema.path.PathType;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Problem;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A template's JSON Schema for {@code config}. References outside the schema itself are never fetched. */
final class ConfigSchema {
    private final ObjectNode json;
    private final Schema schema;

    private ConfigSchema(ObjectNode json, Schema schema) {
        this.json = json;
        this.schema = schema;
    }

    static ConfigSchema compile(Fields fields) {
        SchemaRegistry registry = SchemaRegistry.withDefaultDialect(
                SpecificationVersion.DRAFT_2020_12,
                builder -> builder.schemaLoader(loader -> loader.fetchRemoteResources(false))
                        .schemaRegistryConfig(SchemaRegistryConfig.builder()
                                .pathType(PathType.JSON_POINTER)
                                .locale(Locale.ENGLISH)
                                .build()));
        try {
            Schema schema = registry.getSchema(fields.json());
            schema.initializeValidators();
            return new ConfigSchema(fields.json(), schema);
        } catch (SchemaException | IllegalArgumentException e) {
            throw new DocumentException(
                    fields.place() + " is not a usable JSON Schema: " + Text.oneLine(String.valueOf(e.getMessage())));
        }
    }

    /** Checks a node against the schema as if it had the given config. */
    List<Problem> check(Node node, JsonNode config) {
        try {
            return schema.validate(config).stream()
                    .map(error -> {
                        String path = "/config" + error.getInstanceLocation();
                        return Problem.of(node, path, "at " + path + ": " + error.getMessage());
                    })
                    .toList();
        } catch (NumberFormatException e) {
            return List.of(Problem.of(node, "/config", "holds a number that is too large to check against its schema"));
        }
    }

    /** A copy of the config without the keys that the schema does not know, whose pointers go to {@code unknown}. */
    JsonNode withoutUnknownKeys(JsonNode config, List<String> unknown) {
        JsonNode copy = config.deepCopy();
        strip(copy, List.of(json), "/config", unknown);
        return copy;
    }

    private void strip(JsonNode value, List<JsonNode> schemas, String path, List<String> unknown) {
        Set<JsonNode> applicable = Collections.newSetFromMap(new IdentityHashMap<>());
        schemas.forEach(each -> expand(each, applicable));
        if (value instanceof ObjectNode object) {
            boolean closed = isClosed(applicable);
            for (String key : Json.keys(object)) {
                List<JsonNode> forKey = applicable.stream()
                        .flatMap(each -> schemasFor(key, each))
                        .toList();
                if (!forKey.isEmpty()) {
                    strip(object.get(key), forKey, Json.pointer(path, key), unknown);
                } else if (closed) {
                    object.remove(key);
                    unknown.add(Json.pointer(path, key));
                }
            }
        } else if (applicable.stream().noneMatch(each -> each.has("prefixItems"))) {
            List<JsonNode> items =
                    applicable.stream().map(each -> each.path("items")).toList();
            for (int i = 0; i < value.size(); i++) {
                strip(value.get(i), items, path + "/" + i, unknown);
            }
        }
    }

    /** Gathers every schema that might apply, so that a key is known if any branch knows it. */
    private void expand(JsonNode subschema, Set<JsonNode> found) {
        if (!subschema.isObject() || !found.add(subschema)) {
            return;
        }
        String reference = subschema.path("$ref").asText();
        if (reference.equals("#") || reference.startsWith("#/")) {
            expand(json.at(URLDecoder.decode(reference.substring(1).replace("+", "%2B"), UTF_8)), found);
        } else if (!reference.isEmpty()) {
            // What an anchor names is not followed here, so any key might be known there.
            found.add(Json.object().put("additionalProperties", true));
        }
        Stream.of("allOf", "anyOf", "oneOf", "dependentSchemas")
                .forEach(keyword -> subschema.path(keyword).forEach(branch -> expand(branch, found)));
        Stream.of("if", "then", "else").forEach(keyword -> expand(subschema.path(keyword), found));
    }

    /** A schema that lists no keys at all describes a free-form object. */
    private static boolean isClosed(Set<JsonNode> schemas) {
        return schemas.stream()
                .anyMatch(each ->
                        each.has("properties") || each.has("patternProperties") || each.has("additionalProperties"));
    }

    private static Stream<JsonNode> schemasFor(String key, JsonNode subschema) {
        List<JsonNode> found = new ArrayList<>();
        if (subschema.path("properties").has(key)
                || subschema
                        .path("required")
                        .valueStream()
                        .anyMatch(name -> name.asText().equals(key))) {
            found.add(subschema.path("properties").path(key));
        }
        subschema.path("patternProperties").forEachEntry((pattern, forMatch) -> {
            if (Pattern.compile(pattern).matcher(key).find()) {
                found.add(forMatch);
            }
        });
        return found.isEmpty()
                ? Stream.of("additionalProperties", "unevaluatedProperties")
                        .map(subschema::path)
                        .filter(rest -> rest.isObject() || rest.asBoolean())
                : found.stream();
    }
}
