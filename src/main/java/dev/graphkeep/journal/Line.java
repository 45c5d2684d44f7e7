package dev.graphkeep.journal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.graph.EdgeIdMismatchException;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Summary;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.EntryJson;
import dev.graphkeep.history.Outline;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.history.Standing;
import java.io.IOException;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One line of a journal. Its entry comes first and is read at once; its payload, which may be a whole graph, is parsed
 * only when asked for. A line ends in the SHA-256 of all its bytes before {@code ,"checksum"}.
 */
public final class Line {
    public static final String GRAPH = "graph";
    public static final String CHANGES = "changes";

    private static final String PRUNED = "followsPruned";
    private static final Set<String> PAYLOADS = Set.of(GRAPH, CHANGES);
    private static final String CHECKSUM = ",\"checksum\":\"";
    private static final int TRAILER = CHECKSUM.length() + 64 + 2;

    private final long start;
    private final long end;
    private final byte[] bytes;
    private final JsonNode header;
    private final @Nullable Entry entry;
    private final String damage;

    private Line(long start, long end, byte[] bytes, JsonNode header, @Nullable Entry entry, String damage) {
        this.start = start;
        this.end = end;
        this.bytes = bytes;
        this.header = header;
        this.entry = entry;
        this.damage = damage;
    }

    /** The content of a checkpoint line. */
    public static ObjectNode checkpoint(Entry entry, Graph graph) {
        return EntryJson.write(entry).set(GRAPH, Snapshot.of(entry, graph).toJson());
    }

    /** The content of a checkpoint line, whose version's predecessor has been pruned. */
    static ObjectNode checkpointAfterPruned(Entry entry, Graph graph) {
        return EntryJson.write(entry)
                .put(PRUNED, true)
                .set(GRAPH, Snapshot.of(entry, graph).toJson());
    }

    /** The content of the line for a commit's changes, or for a move. */
    public static ObjectNode changes(Entry entry, List<Change> changes) {
        return entry.isCommit()
                ? EntryJson.write(entry).set(CHANGES, Change.listToJson(changes))
                : EntryJson.write(entry);
    }

    /** Writes content as a line, with its checksum and its newline, without holding the text in memory. */
    static void write(ObjectNode content, OutputStream out) throws IOException {
        MessageDigest digest = Sha256.start();
        OutputStream digesting = new DigestOutputStream(out, digest);
        char separator = '{';
        for (Map.Entry<String, JsonNode> field : content.properties()) {
            digesting.write((separator + "\"" + field.getKey() + "\":").getBytes(UTF_8));
            Json.compact(field.getValue(), digesting);
            separator = ',';
        }
        out.write((CHECKSUM + Sha256.finish(digest) + "\"}\n").getBytes(UTF_8));
    }

    /**
     * Reads the bytes of a line, less its line ending. Whatever they hold, the result is a whole line or a damaged one.
     */
    static Line read(long start, long end, byte[] bytes) {
        try {
            int covered = bytes.length - TRAILER;
            String trailer = covered < 0 ? "" : new String(bytes, covered, TRAILER, ISO_8859_1);
            if (!trailer.startsWith(CHECKSUM)) {
                return unchecked(start, end, bytes);
            }
            if (!trailer.equals(CHECKSUM + Sha256.of(bytes, covered) + "\"}")) {
                throw new DocumentException("its checksum does not match");
            }
            JsonNode header = Json.fieldsUpTo(bytes, PAYLOADS);
            return new Line(start, end, bytes, header, EntryJson.read(header), "");
        } catch (DocumentException | InvalidGraphException | EdgeIdMismatchException e) {
            return new Line(start, end, bytes, MissingNode.getInstance(), null, String.valueOf(e.getMessage()));
        }
    }

    /** Older writers' lines are {@code {version, timestamp, graph}}. One of ours that lost its checksum is damaged. */
    private static Line unchecked(long start, long end, byte[] bytes) {
        Fields fields = Fields.of(Syntax.JSON.read(bytes));
        if (fields.json().has("nodeCount") || !fields.json().has(GRAPH)) {
            throw new DocumentException("it has no checksum");
        }
        Graph graph = GraphDocument.readStored(fields.required(GRAPH), "");
        long version = fields.count("version");
        Instant time = fields.object(GRAPH)
                .optionalText("updatedAt")
                .or(() -> fields.optionalText("timestamp"))
                .flatMap(Timestamps::parse)
                .orElse(Instant.EPOCH);
        Entry entry = new Entry(
                Position.of(version),
                Math.max(0, version - 1),
                new Byline(Author.UNKNOWN, "", time),
                Summary.NOTHING,
                Outline.of(graph, time),
                Standing.NEW
                        .withActive(version)
                        .withRedactions(fields.json().path(EntryJson.REDACTIONS).asLong()),
                null);
        return new Line(start, end, bytes, Json.object().putNull(GRAPH), entry, "");
    }

    /** Where the line starts in its file. */
    public long start() {
        return start;
    }

    /** Where the next line starts. */
    public long end() {
        return end;
    }

    public boolean isWhole() {
        return entry != null;
    }

    /** The line as it is stored, less its ending. They are shared: do not modify them. */
    byte[] bytes() {
        return bytes;
    }

    /** Whether the line holds nothing, as one that an editor added at the end does. */
    boolean isBlank() {
        return bytes.length == 0;
    }

    /** What is wrong with a line that is not whole. */
    public String damage() {
        return "the line at byte " + start + " is damaged: " + damage;
    }

    /** The entry of a whole line. */
    public Entry entry() {
        return requireNonNull(entry);
    }

    /** The fields before the payload. */
    public JsonNode header() {
        return header;
    }

    public boolean isCheckpoint() {
        return header.has(GRAPH);
    }

    /** Whether the version before this one is missing on purpose. */
    boolean followsPruned() {
        return header.has(PRUNED);
    }

    /** Whether an older writer made the line, which then has no author, summary or checksum. */
    public boolean isLegacy() {
        return isWhole() && !header.has("author");
    }

    /** The SHA-256 that the line ends in, or for an older writer's line that of all its bytes. */
    public String checksum() {
        return isLegacy() ? Sha256.of(bytes) : new String(bytes, bytes.length - 66, 64, ISO_8859_1);
    }

    /** The graph of a checkpoint. */
    public Graph graph() {
        return GraphDocument.readStored(
                Syntax.JSON.read(bytes).path(GRAPH), entry().outline().name());
    }

    /** The changes of a line that is not a checkpoint. */
    public List<Change> changes() {
        return header.has(CHANGES) ? Fields.of(Syntax.JSON.read(bytes)).list(CHANGES, Change::read) : List.of();
    }
}
