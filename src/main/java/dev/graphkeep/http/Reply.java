package dev.graphkeep.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.service.Saved;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Renders answers in the syntax that the request asks for. No entity provider of the server's is involved. */
public final class Reply {
    /** A graph heavier than this is streamed, and its encoded form is not kept. */
    private static final long HEAVIEST_KEPT = 64L << 20;

    /** Servers and proxies refuse headers not much longer. */
    private static final int LONGEST_WARNING = 2000;

    private static final String NATIVE = "native";
    private static final Pattern MINIMAL = Pattern.compile("(?i)return[\\s\"]*=[\\s\"]*minimal");

    private final HttpServletRequest request;
    private final Syntax syntax;

    private final boolean dryRun;
    private final boolean gzip;

    public Reply(HttpServletRequest request) {
        this(request, false);
    }

    Reply(HttpServletRequest request, boolean dryRun) {
        this.dryRun = dryRun;
        this.request = request;
        this.gzip = Gzip.isAcceptedBy(request.getHeader("Accept-Encoding"));
        this.syntax = MediaTypes.preferred(request.getHeader("Accept"));
    }

    public Response ok(JsonNode body) {
        return with(200, body).build();
    }

    public Response created(JsonNode body) {
        return with(201, body).build();
    }

    public <T> Response page(Graphs.Page<T> page, Function<T, ? extends JsonNode> item) {
        return ok(Json.object()
                .<ObjectNode>set("items", Json.array(page.items(), item))
                .put("next", page.next()));
    }

    public Response failure(Failure failure) {
        return with(failure.status(), failure.body())
                .header("Retry-After", failure.status() == 503 ? 1 : null)
                .build();
    }

    /** A version, or 304 if the client has it. */
    public Response version(GraphKey key, Snapshot snapshot) {
        return tagged(key, snapshot, () -> whole(200, snapshot));
    }

    /** A part of a version, or 304 if the client has it. */
    public Response part(GraphKey key, Snapshot snapshot, JsonNode part) {
        return tagged(key, snapshot, () -> with(200, part));
    }

    /** A version as another tool's file, or 304 if the client has it. */
    public Response export(GraphKey key, Snapshot snapshot, String format, Supplier<JsonNode> file) {
        return tagged(key, snapshot, () -> encodedOnce(200, snapshot, format, file));
    }

    private Response tagged(GraphKey key, Snapshot snapshot, Supplier<Response.ResponseBuilder> body) {
        String tag = EntityTags.of(key, snapshot, syntax);
        String held = request.getHeader("If-None-Match");
        return (held != null && EntityTags.lists(held, tag) ? Response.notModified() : body.get())
                .header("ETag", tag)
                .header("x-graph-version", snapshot.version())
                .build();
    }

    /** The stored graph, or its version and time alone if the client prefers. */
    public Response saved(int status, GraphKey key, Saved saved) {
        if (!MINIMAL.matcher(requireNonNullElse(request.getHeader("Prefer"), ""))
                .find()) {
            return written(whole(status, saved.head().snapshot()), key, saved, Json.object());
        }
        return written(
                with(status, saved.head().snapshot().stamp()).header("Preference-Applied", "return=minimal"),
                key,
                saved,
                Json.object());
    }

    /** The version and time of what was stored, and any more that the route adds. */
    public Response stamp(int status, GraphKey key, Saved saved, ObjectNode more) {
        return written(with(status, saved.head().snapshot().stamp().setAll(more)), key, saved, more);
    }

    private Response written(Response.ResponseBuilder response, GraphKey key, Saved saved, ObjectNode more) {
        // A dry run answers what would change, and no tag, since there is no such version.
        return (dryRun
                        ? with(200, saved.delta().toJson().setAll(more))
                        : response.header(
                                "ETag", EntityTags.of(key, saved.head().snapshot(), syntax)))
                .header("x-graph-merged", saved.merged() ? "true" : null)
                .header(
                        "x-graph-warning",
                        saved.warnings().isEmpty() ? null : headerText(String.join("; ", saved.warnings())))
                .build();
    }

    /** Printable ASCII of bounded length, with all else percent-encoded. */
    private static String headerText(String text) {
        StringBuilder safe = new StringBuilder();
        for (byte b : text.getBytes(UTF_8)) {
            if (safe.length() >= LONGEST_WARNING) {
                return safe + "...";
            }
            safe.append(b >= ' ' && b < 0x7f && b != '%' ? String.valueOf((char) b) : "%%%02X".formatted(b));
        }
        return safe.toString();
    }

    private Response.ResponseBuilder whole(int status, Snapshot snapshot) {
        return encodedOnce(status, snapshot, NATIVE, snapshot::toJson);
    }

    private Response.ResponseBuilder encodedOnce(
            int status, Snapshot snapshot, String format, Supplier<JsonNode> body) {
        if (snapshot.graph().weight() > HEAVIEST_KEPT) {
            return with(status, body.get());
        }
        String form = format + " " + syntax;
        byte[] plain = format.equals(NATIVE) && syntax == Syntax.JSON
                ? snapshot.encoded()
                : EncodedVersions.of(snapshot, form, out -> syntax.send(body.get(), out));
        boolean zipped = gzip && plain.length >= Gzip.SMALLEST;
        return start(status, zipped)
                .entity(
                        zipped
                                ? EncodedVersions.of(snapshot, form + " gzip", Gzip.of(out -> out.write(plain)))
                                : plain);
    }

    private Response.ResponseBuilder with(int status, JsonNode body) {
        StreamingOutput content = out -> syntax.send(body, out);
        // A tree weighs several times its text.
        boolean zipped = gzip && Json.weight(body) >= 4L * Gzip.SMALLEST;
        return start(status, zipped).entity(zipped ? Gzip.of(content) : content);
    }

    private Response.ResponseBuilder start(int status, boolean zipped) {
        return Response.status(status).type(MediaTypes.of(syntax)).header("Content-Encoding", zipped ? "gzip" : null);
    }
}
