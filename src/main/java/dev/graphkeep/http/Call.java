package dev.graphkeep.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.service.Actor;
import dev.graphkeep.service.Audit;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Intent;
import dev.graphkeep.setup.Settings;
import dev.graphkeep.store.Deadline;
import jakarta.servlet.http.HttpServletRequest;
import java.net.URLDecoder;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One request, read in Graphkeep's terms. */
public final class Call {
    private final HttpServletRequest request;
    private final Settings settings;
    private final Bodies bodies;
    private final Query query;
    private @Nullable JsonNode body;

    Call(HttpServletRequest request, Settings settings, Bodies bodies) {
        this.request = request;
        this.settings = settings;
        this.bodies = bodies;
        this.query = new Query(request.getQueryString());
    }

    public Query query() {
        return query;
    }

    public Reply reply() {
        return new Reply(request, query.isOn("dryRun"));
    }

    public String account() {
        return caller().account();
    }

    public Caller caller() {
        return Caller.of(request);
    }

    /** A graph of the caller's account. */
    public GraphKey key(String id) {
        return new GraphKey(account(), id);
    }

    /** Reads the body and hands it to {@code work}, which runs while the memory for it is reserved. */
    public <T> T withBody(Function<JsonNode, T> work) {
        return read(false, work);
    }

    /** The same for another tool's file, which may hold numbers that are {@link dev.graphkeep.document.NotFinite}. */
    public <T> T withFile(Function<JsonNode, T> work) {
        return read(true, work);
    }

    /** The body of a request that may have none, which is then an empty object. */
    public JsonNode optionalBody() {
        long length = request.getContentLengthLong();
        boolean sent = length > 0
                || (length < 0 && (request.getContentType() != null || request.getHeader("Transfer-Encoding") != null));
        return sent ? withBody(json -> json.isMissingNode() ? Json.object() : json) : Json.object();
    }

    private <T> T read(boolean foreign, Function<JsonNode, T> work) {
        return bodies.read(request, foreign, parsed -> {
            body = parsed;
            return work.apply(parsed);
        });
    }

    public Deadline deadline() {
        return settings.deadline();
    }

    /**
     * What a write asks for. If it has a body, that must have been read.
     *
     * @param version the version that its body or its query names, which {@code If-Match} may carry instead
     * @param otherwise what it is based on if it names none
     */
    public Intent intent(GraphKey key, Optional<Long> version, Base otherwise) {
        Optional<Base> tagged = header("If-Match").map(header -> EntityTags.base(key, header));
        if (version.isPresent()
                && tagged.orElse(null) instanceof Base.Exact exact
                && exact.version() != version.get()) {
            throw new DocumentException("If-Match names version " + exact.version() + " but the request names version "
                    + version.get() + "; send one of them");
        }
        Base base = tagged.filter(found -> version.isEmpty() || !found.equals(Base.HEAD))
                .or(() -> version.map(Base::version))
                .orElse(otherwise);
        Intent.Activation activation = query.flag("activate")
                .map(on -> on ? Intent.Activation.ALWAYS : Intent.Activation.NEVER)
                .orElse(Intent.Activation.IF_CHANGED);
        return new Intent(
                base,
                author(),
                header("x-graph-message").orElse(""),
                activation,
                deadline(),
                query.isOn("merge"),
                Resolutions.NONE,
                query.isOn("dryRun"),
                query.isOn("skipNoise"),
                header(IdempotencyKey.HEADER)
                        .filter(any -> !query.isOn("dryRun"))
                        .map(given -> IdempotencyKey.receipt(given, request, query, body))
                        .orElse(null),
                actor());
    }

    private Actor actor() {
        return new Actor(caller().subject(), caller().has(Role.WRITER));
    }

    /** The caller, for the audit trail. */
    public Audit.Who who() {
        return new Audit.Who(author(), actor());
    }

    /** The default email belongs to the default name, so it is not lent to a caller who gives another. */
    public Author author() {
        Optional<String> name = header("x-graph-author-name");
        Optional<String> email = header("x-graph-author-email");
        return caller().author()
                .or(() -> name.or(() -> email).map(given -> new Author(given, email.orElse(""))))
                .orElse(settings.author());
    }

    /** A header as one line of text. It may be raw UTF-8, Latin-1, or in the {@code UTF-8''} form of RFC 8187. */
    public Optional<String> header(String name) {
        return Optional.ofNullable(request.getHeader(name))
                .map(raw -> Text.oneLine(decode(name, raw)).strip())
                .filter(value -> !value.isEmpty());
    }

    private static String decode(String name, String raw) {
        try {
            if (raw.regionMatches(true, 0, "UTF-8''", 0, 7)) {
                return URLDecoder.decode(raw.substring(7).replace("+", "%2B"), UTF_8);
            }
            // Servers hand over a header's bytes as Latin-1.
            return UTF_8.newDecoder()
                    .decode(ISO_8859_1.newEncoder().encode(CharBuffer.wrap(raw)))
                    .toString();
        } catch (CharacterCodingException e) {
            return raw;
        } catch (IllegalArgumentException e) {
            throw new DocumentException("The header " + name + " is not percent-encoded properly");
        }
    }
}
