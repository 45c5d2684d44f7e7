package dev.graphkeep.bench;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;

/** A graph that an editor changes, one node a save. */
final class Workload {
    private static final List<String> WORDS = List.of(
            "route", "the", "ticket", "to", "an", "agent", "who", "checks", "every", "answer", "and", "writes", "a",
            "summary");

    private final ObjectNode document = Json.object();
    private long saves;

    private Workload(int nodes, int edges, IntUnaryOperator textLength) {
        Random random = new Random(1);
        ArrayNode nodeList = document.put("version", 0).putArray("nodes");
        for (int i = 0; i < nodes; i++) {
            ObjectNode node = nodeList.addObject().put("id", "n" + i).put("template", "agent");
            node.putObject("config").put("title", "Agent " + i).put("prompt", text(random, textLength.applyAsInt(i)));
            node.putObject("position").put("x", i).put("y", 0);
        }
        ArrayNode edgeList = document.putArray("edges");
        for (int i = 0; i < edges; i++) {
            edgeList.addObject()
                    .put("source", "n" + i % nodes)
                    .put("sourceHandle", "out")
                    .put("target", "n" + (i + 1 + i / nodes) % nodes)
                    .put("targetHandle", "in");
        }
    }

    /** A team's agent graph: 30 nodes and 155 KB, most of it in a few long prompts. */
    static Workload team() {
        return new Workload(30, 32, i -> i == 0 ? 50_000 : i % 3 == 0 ? 9_600 : 400);
    }

    /** A ring of small nodes. */
    static Workload ring(int nodes) {
        return new Workload(nodes, nodes, i -> 40);
    }

    private static String text(Random random, int length) {
        StringBuilder text = new StringBuilder();
        while (text.length() < length) {
            text.append(WORDS.get(random.nextInt(WORDS.size()))).append(random.nextInt(14) == 0 ? ".\n" : " ");
        }
        return text.append("end").toString();
    }

    ObjectNode document() {
        return document;
    }

    /** The number of changes so far, which is the version of a graph that has been sent each. */
    long saves() {
        return saves;
    }

    /** Moves the next node, and returns it. */
    ObjectNode change() {
        ObjectNode node = (ObjectNode)
                document.get("nodes").get((int) (saves % document.get("nodes").size()));
        document.put("version", saves++);
        node.withObjectProperty("position").put("y", saves);
        return node;
    }

    /** Version-checked saves of the whole document. */
    Timings.Work puts(Wire wire, String id) {
        return () -> {
            change();
            byte[] body = Json.compact(document);
            return () -> wire.call("PUT", "/api/graphs/" + id, body);
        };
    }

    /** Saves the document, and returns version-checked saves of one whole node. */
    Timings.Work patches(Wire wire, String id) throws Exception {
        puts(wire, id).prepare().run();
        return () -> {
            ObjectNode patch = Json.object().put("version", saves);
            patch.putArray("changes").addObject().put("op", "putNode").set("node", change());
            byte[] body = Json.compact(patch);
            return () -> wire.call("PATCH", "/api/graphs/" + id, body);
        };
    }
}
