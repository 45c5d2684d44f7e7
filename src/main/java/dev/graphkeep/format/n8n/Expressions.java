package dev.graphkeep.format.n8n;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.Json;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds and changes the names of nodes in n8n's expressions and code, such as {@code $('Name')}. */
final class Expressions {
    /** The Python code node writes {@code _} for {@code $}, and a quote has a backslash inside a JSON body. */
    private static final Pattern MENTION = Pattern.compile(
            "(?<call>(?:\\$|(?<![\\w.])_)(?:\\(|items\\(|node\\[)\\s*+)(?<quote>\\\\?['\"`])(?<name>(?:(?!\\k<quote>)(?:\\\\.|[^\\\\\\n])){1,200})\\k<quote>"
                    + "|\\$node\\.(?<plain>\\w+)");

    private static final Pattern CODE_FIELD = Pattern.compile("code|\\w+Code|html");
    private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z_]\\w*");

    private Expressions() {}

    static Set<String> mentions(JsonNode parameters) {
        Set<String> names = new LinkedHashSet<>();
        rewrite("", parameters, name -> {
            names.add(name);
            return name;
        });
        return names;
    }

    /** Makes all renames at once, so that two nodes can swap names. */
    static JsonNode rename(JsonNode parameters, Map<String, String> renames) {
        return rewrite("", parameters, name -> renames.getOrDefault(name, name));
    }

    private static JsonNode rewrite(String field, JsonNode value, UnaryOperator<String> rename) {
        if (value.isArray()) {
            return Json.array(value, element -> rewrite(field, element, rename));
        }
        if (value.isObject()) {
            ObjectNode object = Json.object();
            value.forEachEntry((key, inner) -> object.set(key, rewrite(key, inner, rename)));
            return object;
        }
        if (!value.isTextual()
                || !(value.asText().startsWith("=") || CODE_FIELD.matcher(field).matches())) {
            return value;
        }
        Matcher mention = MENTION.matcher(value.asText());
        StringBuilder text = new StringBuilder();
        while (mention.find()) {
            mention.appendReplacement(text, Matcher.quoteReplacement(renamed(mention, rename)));
        }
        return TextNode.valueOf(mention.appendTail(text).toString());
    }

    private static String renamed(Matcher mention, UnaryOperator<String> rename) {
        String plain = mention.group("plain");
        String old = plain != null ? plain : mention.group("name").replaceAll("\\\\(.)", "$1");
        String name = rename.apply(old);
        if (name.equals(old)) {
            return mention.group();
        }
        if (plain == null) {
            return mention.group("call") + quoted(name, mention.group("quote"));
        }
        return PLAIN_NAME.matcher(name).matches() ? "$node." + name : "$node[" + quoted(name, "\"") + "]";
    }

    private static String quoted(String name, String quote) {
        return quote + name.replace("\\", "\\\\").replace(quote, "\\" + quote) + quote;
    }
}
