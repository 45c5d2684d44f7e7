package dev.graphkeep.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.dialect.Dialects;
import dev.graphkeep.document.Json;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The API's description, as an oracle for what servers answer. */
public final class OpenApi {
    public static final JsonNode DOCUMENT = Fixtures.read(Path.of("docs/openapi.yaml"));

    private static final Map<String, Schema> SCHEMAS = new ConcurrentHashMap<>();

    private OpenApi() {}

    /** Each route of a description, as {@code GET /api/graph}. */
    public static List<String> routes(JsonNode document) {
        return document.get("paths")
                .propertyStream()
                .flatMap(path -> path.getValue()
                        .propertyStream()
                        .map(Map.Entry::getKey)
                        .filter(key -> !key.equals("parameters"))
                        .map(method -> method.toUpperCase(Locale.ROOT) + " " + path.getKey()))
                .toList();
    }

    /** Checks that a JSON answer of a described route has a described status, fits its schema, and has no field beyond it. */
    public static void check(String method, String path, int status, JsonNode body) {
        DOCUMENT.get("paths")
                .propertyStream()
                .filter(route -> path.matches(route.getKey().replaceAll("\\{\\w+}", "[^/]+")))
                .map(route ->
                        route.getValue().path(method.toLowerCase(Locale.ROOT)).path("responses"))
                .filter(JsonNode::isObject)
                .forEach(responses -> {
                    JsonNode response = resolve(responses.path(
                            responses.has(String.valueOf(status)) || status < 400
                                    ? String.valueOf(status)
                                    : "default"));
                    JsonNode schema = response.at("/content/application~1json/schema");
                    assertThat(schema.isObject())
                            .as("%s %s describes %d", method, path, status)
                            .isTrue();
                    assertThat(SCHEMAS.computeIfAbsent(schema.toString(), text -> compile(schema))
                                    .validate(body))
                            .as("%s %s", method, path)
                            .isEmpty();
                    if (resolve(schema).has("properties")) {
                        assertThat(body.propertyStream().map(Map.Entry::getKey))
                                .allMatch(resolve(schema).get("properties")::has);
                    }
                });
    }

    private static JsonNode resolve(JsonNode json) {
        return json.has("$ref") ? DOCUMENT.at(json.get("$ref").asText().substring(1)) : json;
    }

    private static Schema compile(JsonNode schema) {
        return SchemaRegistry.withDialect(Dialects.getOpenApi30())
                .getSchema(Json.shallowCopy((ObjectNode) schema)
                        .<ObjectNode>set("components", DOCUMENT.get("components")));
    }
}
