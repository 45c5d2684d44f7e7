package dev.graphkeep.graph.merge;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.Json;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;

/** A text or a list that is merged except for its hunks: the parts in which the two sides' edits collide. */
public final class PartialMerge {
    private final boolean text;
    private final List<Part> parts;

    /** A part as the ancestor and the sides have it. Unless it is a hunk, both sides hold what it merged to. */
    record Part(JsonNode base, JsonNode ours, JsonNode theirs, boolean isHunk) {
        static Part merged(JsonNode base, JsonNode result) {
            return new Part(base, result, result, false);
        }

        JsonNode of(Versions.Side side) {
            return requireNonNull(new Versions(base, ours, theirs).get(side));
        }
    }

    private PartialMerge(boolean text, List<Part> parts) {
        this.text = text;
        this.parts = List.copyOf(parts);
    }

    static PartialMerge ofText(List<Part> parts) {
        return new PartialMerge(true, parts);
    }

    static PartialMerge ofList(List<Part> parts) {
        return new PartialMerge(false, parts);
    }

    List<Part> parts() {
        return parts;
    }

    List<Part> hunks() {
        return parts.stream().filter(Part::isHunk).toList();
    }

    /**
     * Whether its hunks say more than that the whole is in conflict: there is not just one, or an edit lies outside.
     */
    boolean isFinerThanWhole() {
        return hunks().size() != 1
                || parts.stream().anyMatch(part -> !part.isHunk() && !Json.same(part.base(), part.ours()));
    }

    JsonNode taking(Versions.Side side) {
        return with(hunks().stream().map(hunk -> hunk.of(side)).toList());
    }

    /** The whole value, given one for each hunk. */
    JsonNode with(List<JsonNode> chosen) {
        Iterator<JsonNode> next = chosen.iterator();
        StringBuilder joined = new StringBuilder();
        ArrayNode list = Json.array();
        for (Part part : parts) {
            JsonNode value = part.isHunk() ? next.next() : part.ours();
            joined.append(value.asText());
            value.forEach(list::add);
        }
        return text ? TextNode.valueOf(joined.toString()) : list;
    }

    /** Each hunk with its place in the ancestor: a line and a column from 1, or an index from 0. */
    ArrayNode hunksToJson() {
        ArrayNode hunks = Json.array();
        int index = 0;
        int line = 1;
        int column = 1;
        for (Part part : parts) {
            if (part.isHunk()) {
                ObjectNode hunk = text
                        ? hunks.addObject().put("line", line).put("column", column)
                        : hunks.addObject().put("index", index);
                Arrays.stream(Versions.Side.values()).forEach(side -> hunk.set(side.key(), part.of(side)));
            }
            index += part.base().size();
            for (int character : part.base().asText().codePoints().toArray()) {
                line += character == '\n' ? 1 : 0;
                column = character == '\n' ? 1 : column + 1;
            }
        }
        return hunks;
    }
}
