package dev.graphkeep.format;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Text;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Keeps a format that reads only {@code edges} from taking a file whose connections are somewhere else. */
final class UnreadConnections {
    private static final Pattern NAME = Pattern.compile(
            "(?i).*(connections?|connectors?|links?|wires?|edges?|arcs|relations|relationships|transitions)");
    private static final List<String> OF_NODES =
            List.of("wires", "connections", "links", "inputs", "outputs", "next", "dependsOn", "depends_on");

    private UnreadConnections() {}

    /** Refuses an object that has no edges, and something else that looks like them. */
    static void refuseIn(JsonNode flow, String format) {
        if (!flow.path("edges").isEmpty()) {
            return;
        }
        Stream.concat(
                        flow.propertyStream()
                                .filter(field -> !field.getValue().isEmpty()
                                        && !field.getKey().equals("nodes")
                                        && (NAME.matcher(field.getKey()).matches()
                                                || joinsTwo(field.getValue().path(0))))
                                .map(field -> Text.quote(field.getKey())),
                        OF_NODES.stream()
                                .filter(key -> !flow.has("edges")
                                        && flow.path("nodes")
                                                .valueStream()
                                                .anyMatch(
                                                        node -> !node.path(key).isEmpty()))
                                .map(key -> "the nodes' " + Text.quote(key)))
                .findFirst()
                .ifPresent(place -> {
                    throw new DocumentException("This file seems to keep its connections in " + place + ", which "
                            + format + " would not read. " + Formats.likely(flow));
                });
    }

    private static boolean joinsTwo(JsonNode value) {
        return (value.has("source") && value.has("target")) || (value.has("from") && value.has("to"));
    }
}
