package dev.graphkeep.rest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.http.Needs;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.OpenApi;
import jakarta.ws.rs.HttpMethod;
import jakarta.ws.rs.core.Response;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Fails when {@code docs/openapi.yaml} and the code drift apart. The HTTP tests also check each answer against it. */
class OpenApiTest {
    private static String path(java.lang.reflect.AnnotatedElement element) {
        return Optional.ofNullable(element.getAnnotation(jakarta.ws.rs.Path.class))
                .map(jakarta.ws.rs.Path::value)
                .orElse("");
    }

    private static Set<String> inSource(String folders, String regex) {
        return Folders.contents(Path.of("src/main/java/dev/graphkeep")).entrySet().stream()
                .filter(file -> file.getKey().matches(folders))
                .flatMap(file -> Pattern.compile(regex).matcher(file.getValue()).results())
                .map(match -> match.group(1))
                .collect(Collectors.toSet());
    }

    @Test
    void theRoutesAreExactlyThoseOfTheResources() {
        Set<String> routes = new HashSet<>(Set.of("GET /api" + EventsFilter.ROUTE));
        for (Class<?> resource : new Api().getClasses()) {
            for (Method method : resource.getMethods()) {
                Arrays.stream(method.getAnnotations())
                        .map(Annotation::annotationType)
                        .map(type -> type.getAnnotation(HttpMethod.class))
                        .filter(Objects::nonNull)
                        .forEach(verb -> routes.add(verb.value() + " /api" + path(resource) + path(method)));
            }
        }
        assertThat(OpenApi.routes(OpenApi.DOCUMENT)).containsExactlyInAnyOrderElementsOf(routes);
    }

    @Test
    void theQueryParametersAreExactlyThoseThatAreRead() {
        assertThat(OpenApi.DOCUMENT.findParents("in").stream()
                        .filter(parameter -> parameter.get("in").asText().equals("query"))
                        .map(parameter -> parameter.get("name").asText())
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(
                        inSource(
                                "(rest|http)/.*",
                                "(?:query(?:\\(\\))?\\s*\\.(?:text|time|count|flag|isOn|required)|limit = count)\\(\"(\\w+)\"\\)"));
    }

    @Test
    void everyErrorCodeIsDescribed() {
        assertThat(OpenApi.DOCUMENT.at("/components/responses").toString())
                .contains(inSource("http/.*", "\\b[45]\\d\\d, \"([A-Z_]+)\""));
    }

    @Test
    void everyReferenceResolves() {
        assertThat(OpenApi.DOCUMENT.findValuesAsText("$ref"))
                .isNotEmpty()
                .allMatch(
                        reference -> OpenApi.DOCUMENT.at(reference.substring(1)).isObject());
    }

    @Test
    void everyRouteNamesTheRoleThatItNeeds() {
        assertThat(new Api()
                        .getClasses().stream()
                                .flatMap(resource -> Arrays.stream(resource.getMethods()))
                                .filter(method -> method.getReturnType() == Response.class
                                        && !method.getName().equals("toResponse")))
                .isNotEmpty()
                .allMatch(method -> method.isAnnotationPresent(Needs.class));
    }
}
