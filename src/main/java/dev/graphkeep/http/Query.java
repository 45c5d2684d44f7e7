package dev.graphkeep.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Spelling;
import dev.graphkeep.document.Text;
import dev.graphkeep.document.Timestamps;
import java.net.URLDecoder;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The parameters in a request's address. They are read here, since a servlet would also consume a form body for them.
 */
public final class Query {
    private static final int LARGEST_PAGE = 10_000;

    private final Map<String, String> values = new HashMap<>();

    Query(@Nullable String text) {
        for (String pair : text == null ? new String[0] : text.split("&", -1)) {
            String[] parts = pair.split("=", 2);
            try {
                values.put(
                        URLDecoder.decode(parts[0], UTF_8),
                        parts.length == 1 ? "" : URLDecoder.decode(parts[1], UTF_8));
            } catch (IllegalArgumentException e) {
                throw new DocumentException(
                        "The query parameter " + Text.quote(pair) + " is not percent-encoded properly");
            }
        }
    }

    ObjectNode toJson() {
        ObjectNode json = Json.object();
        values.forEach(json::put);
        return json;
    }

    /** Refuses a name that nearly is one of the known ones. Any other unknown name is ignored. */
    void refuseSlips(List<String> known) {
        for (String given : values.keySet()) {
            known.stream()
                    .filter(name -> !known.contains(given) && Spelling.isSlipFor(given, name))
                    .findFirst()
                    .ifPresent(name -> {
                        throw new DocumentException("There is no query parameter " + Text.quote(given)
                                + "; it is spelled " + name + ". Nothing was changed");
                    });
        }
    }

    public Optional<String> text(String name) {
        return Optional.ofNullable(values.get(name)).filter(value -> !value.isEmpty());
    }

    public String required(String name) {
        return text(name).orElseThrow(() -> new DocumentException("The query parameter " + name + " is missing"));
    }

    public Optional<Long> count(String name) {
        return text(name).map(value -> {
            if (!value.matches("\\d{1,15}")) {
                throw refusal(name, "a whole number from 0 up");
            }
            return Long.parseLong(value);
        });
    }

    public Optional<Instant> time(String name) {
        return text(name)
                .map(value -> Timestamps.parse(value)
                        .orElseThrow(() -> refusal(name, "a date or a time, such as 2026-01-05T09:30:00Z")));
    }

    /** A flag. One that is given with no value is on. */
    public Optional<Boolean> flag(String name) {
        return Optional.ofNullable(values.get(name)).map(value -> switch (value.toLowerCase(Locale.ROOT)) {
            case "true", "1", "" -> true;
            case "false", "0" -> false;
            default -> throw refusal(name, "true or false");
        });
    }

    public boolean isOn(String name) {
        return flag(name).orElse(false);
    }

    /** The size of a page. Asking for more than the largest gives the largest. */
    public int limit() {
        long limit = count("limit").orElse(100L);
        if (limit == 0) {
            throw refusal("limit", "at least 1");
        }
        return (int) Math.min(limit, LARGEST_PAGE);
    }

    public DocumentException refusal(String name, String expected) {
        return new DocumentException("The query parameter " + name + " must be " + expected + ", but is "
                + Text.quote(values.getOrDefault(name, "")));
    }
}
