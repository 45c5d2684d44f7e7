package dev.graphkeep.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.history.Receipt;
import jakarta.servlet.http.HttpServletRequest;
import java.security.MessageDigest;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes the receipt by which a request is known again. Only digests are stored, so neither key nor body can leak. */
final class IdempotencyKey {
    static final String HEADER = "Idempotency-Key";

    private static final int LONGEST = 255;
    private static final int DIGITS = 32;

    private IdempotencyKey() {}

    /** Each bearer of a token has keys of their own. */
    static Receipt receipt(String key, HttpServletRequest request, Query query, @Nullable JsonNode body) {
        if (key.length() > LONGEST) {
            throw new DocumentException("The header " + HEADER + " is longer than " + LONGEST + " characters");
        }
        String owner = Caller.of(request).subject();
        ArrayNode asked = Json.array()
                .add(request.getMethod())
                .add(request.getServletPath() + request.getPathInfo())
                .add(query.toJson())
                .add(request.getHeader("If-Match"))
                .add(body);
        return Receipt.of(digest(Json.array().add(owner).add(key.replaceFirst("^\"(.*)\"$", "$1"))), digest(asked));
    }

    private static String digest(JsonNode value) {
        MessageDigest digest = Sha256.start();
        add(value, digest);
        return Sha256.finish(digest).substring(0, DIGITS);
    }

    /** Keys are sorted, since a client that encodes its body again may order them differently. */
    private static void add(JsonNode value, MessageDigest digest) {
        String text = value.asText();
        digest.update((value.getNodeType() + ":" + value.size() + ":" + text.length() + ":").getBytes(UTF_8));
        digest.update(text.getBytes(UTF_8));
        if (value.isArray()) {
            value.forEach(element -> add(element, digest));
        }
        value.propertyStream().sorted(Map.Entry.comparingByKey()).forEach(field -> {
            add(TextNode.valueOf(field.getKey()), digest);
            add(field.getValue(), digest);
        });
    }
}
