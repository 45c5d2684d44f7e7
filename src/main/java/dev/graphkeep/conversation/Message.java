package dev.graphkeep.conversation;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.ReadLimits;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** One message, in the block form: a role, and text and tool-use blocks. */
public record Message(ObjectNode json) {
    /** What JavaScript's {@code trim} removes. */
    private static final Pattern BLANK = Pattern.compile("[\\s\\p{Zs}\\u2028\\u2029\\uFEFF]");

    /** Reads a message in any form that Loom has written. Blank text is left out, and one with nothing else is empty. */
    public static Optional<Message> read(JsonNode json, String place) {
        Fields fields = Fields.of(json, place);
        String role = fields.text("role");
        if (!role.matches("user|assistant|tool")) {
            throw new DocumentException(
                    fields.placeOf("role") + " must be user, assistant or tool, but is " + Text.quote(role));
        }
        List<JsonNode> blocks = new ArrayList<>(
                json.path("content").isTextual()
                        ? List.of(textBlock(json.get("content").asText()))
                        : fields.optionalList("content", Message::block).orElse(List.of()));
        blocks.addAll(fields.optionalList("tool_calls", Message::toolCall).orElse(List.of()));
        blocks.removeIf(
                block -> isText(block) && trim(block.get("text").asText()).isEmpty());
        if (!role.equals("assistant") && !blocks.stream().allMatch(Message::isText)) {
            throw new DocumentException("Only an assistant's message may use tools, at " + place);
        }
        if (role.equals("tool")) {
            filled(fields, "tool_call_id");
        }
        ObjectNode message = Json.shallowCopy(fields.json()).without("tool_calls");
        return blocks.isEmpty()
                ? Optional.empty()
                : Optional.of(new Message(message.set("content", Json.array().addAll(blocks))));
    }

    private static JsonNode block(JsonNode json, String place) {
        Fields fields = Fields.of(json, place);
        if (isText(json) && json.path("text").isTextual()) {
            return json;
        }
        if (!fields.text("type").equals("tool-use")) {
            throw new DocumentException(place + " must be a text block with its text, or a tool-use block");
        }
        filled(fields, "id");
        filled(fields, "name");
        fields.object("parameters");
        return json;
    }

    private static JsonNode toolCall(JsonNode json, String place) {
        Fields call = Fields.of(json, place);
        String arguments = call.object("function").optionalText("arguments").orElse("");
        JsonNode parameters = trim(arguments).isEmpty()
                ? Json.object()
                : Syntax.JSON.read(arguments.getBytes(UTF_8), ReadLimits.DEEPEST_GRAPH);
        return block(
                Json.object()
                        .put("type", "tool-use")
                        .put("id", call.text("id"))
                        .put("name", call.object("function").text("name"))
                        .set("parameters", parameters),
                place);
    }

    private static void filled(Fields fields, String key) {
        if (trim(fields.text(key)).isEmpty()) {
            throw new DocumentException(fields.placeOf(key) + " must not be blank");
        }
    }

    private static boolean isText(JsonNode block) {
        return block.path("type").asText().equals("text");
    }

    private static JsonNode textBlock(String text) {
        return Json.object().put("type", "text").put("text", text);
    }

    static String trim(String text) {
        Matcher blank = BLANK.matcher(text);
        int start = 0;
        int end = text.length();
        while (start < end && blank.region(start, start + 1).matches()) {
            start++;
        }
        while (end > start && blank.region(end - 1, end).matches()) {
            end--;
        }
        return text.substring(start, end);
    }

    public String role() {
        return json.path("role").asText();
    }

    /** All its text, for editing or splitting. */
    String text() {
        if (role().equals("tool") || !json.path("content").valueStream().allMatch(Message::isText)) {
            throw new DocumentException("Only a user's or an assistant's message of text alone can be edited or split");
        }
        return json.path("content")
                .valueStream()
                .map(block -> block.path("text").asText())
                .collect(Collectors.joining());
    }

    Message withText(String text) {
        if (trim(text).isEmpty()) {
            throw new DocumentException("That would leave a message with only blank text");
        }
        return new Message(Json.shallowCopy(json).set("content", Json.array().add(textBlock(text))));
    }

    /** Whether it says the same, apart from blanks around each text block. */
    boolean saysTheSameAs(Message other) {
        return Json.same(comparable(), other.comparable());
    }

    private JsonNode comparable() {
        return Json.array(
                        json.path("content"),
                        block -> isText(block)
                                ? TextNode.valueOf(trim(block.path("text").asText()))
                                : block)
                .add(role())
                .add(json.path("tool_call_id").asText());
    }
}
