package dev.graphkeep.bench;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;

/** A conversation that grows in one line, by messages of about 200 characters. */
final class Chat {
    private final Wire wire;
    private final String path;
    private String last;
    private int length;

    Chat(Wire wire) {
        this.wire = wire;
        this.last = id(wire.call("POST", "/api/conversations", "{}"));
        this.path = "/api/conversations/" + last + "/append";
    }

    private static String id(byte[] answer) {
        return Syntax.JSON.read(answer).get("id").asText();
    }

    Chat grownTo(int messages) throws Exception {
        while (length < messages) {
            append(Math.min(10_000, messages - length)).run();
        }
        return this;
    }

    Timings.Work appends() {
        return () -> append(1);
    }

    private Timings.Step append(int count) {
        ObjectNode request = Json.object().put("parent", last);
        ArrayNode messages = request.putArray("messages");
        for (int i = 0; i < count; i++) {
            messages.addObject().put("role", "user").put("content", length++ + " and so on".repeat(20));
        }
        byte[] body = Json.compact(request);
        return () -> last = id(wire.call("POST", path, body));
    }
}
