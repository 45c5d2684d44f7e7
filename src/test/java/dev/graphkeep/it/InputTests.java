package dev.graphkeep.it;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Race;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/** Bodies as people really send them, and at the limits. The server has a 512 MB heap. */
interface InputTests extends SharedServer {
    private static byte[] gzip(byte[] bytes, int times) throws IOException {
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(zipped)) {
            for (int i = 0; i < times; i++) {
                out.write(bytes);
            }
        }
        return zipped.toByteArray();
    }

    private static byte[] withConfig(String config) {
        return ("{\"edges\":[],\"nodes\":[{\"id\":\"a\",\"template\":\"step\",\"config\":" + config + "}]}")
                .getBytes(UTF_8);
    }

    @Test
    default void marksUtf16CrLfAndGzipGiveTheCleanResult() throws IOException {
        String text = Folders.text(Path.of("examples/support-desk.json")).replace("\n", "\r\n");
        Fixtures.assertHolds(
                api().put(fresh(), (Character.toString(0xFEFF) + text).getBytes(UTF_8))
                        .is(201),
                Fixtures.example());
        Fixtures.assertHolds(api().put(fresh(), text.getBytes(UTF_16)).is(201), Fixtures.example());
        Fixtures.assertHolds(
                api().with("Content-Encoding", "gzip")
                        .put(fresh(), gzip(text.getBytes(UTF_8), 1))
                        .is(201),
                Fixtures.example());
    }

    @Test
    default void whatCannotBeReadIsRefusedWithItsCause() throws IOException {
        api().with("Content-Type", "application/x-www-form-urlencoded")
                .put(fresh(), Fixtures.example())
                .fails(415, "UNSUPPORTED_MEDIA_TYPE", "Content-Type: application/json");
        api().with("Content-Type", "application/x-www-form-urlencoded")
                .post("api/graph", Fixtures.example())
                .fails(415, "UNSUPPORTED_MEDIA_TYPE");
        api().with("Content-Encoding", "br")
                .put(fresh(), Fixtures.example())
                .fails(415, "UNSUPPORTED_MEDIA_TYPE", "gzip");
        api().put(fresh(), new byte[0]).fails(400, "BAD_SCHEMA", "nothing");
        api().put(fresh(), "{\"nodes\":[],\n\"nodes\":[]}".getBytes(UTF_8))
                .fails(400, "BAD_SCHEMA", "Duplicate", "line 2");
        api().put(fresh(), "{\"name\":\"é\"}".getBytes(ISO_8859_1)).fails(400, "BAD_SCHEMA", "UTF-8", "column 10");
        api().put(fresh(), Arrays.copyOf(gzip(withConfig("1"), 1), 30)).fails(400, "BAD_SCHEMA", "gzip");
    }

    @Test
    default void whatIsPastALimitIsRefused() throws IOException {
        api().with("Content-Encoding", "gzip")
                .put(fresh(), gzip(new byte[1 << 20], 129))
                .fails(413, "TOO_LARGE", "GRAPH_MAX_BODY_BYTES");
        api().put(fresh(), withConfig("[" + "{},".repeat(3_000_000) + "{}]")).fails(413, "TOO_LARGE", "-Xmx");
        api().put(fresh(), withConfig("[".repeat(300) + "]".repeat(300))).fails(400, "BAD_SCHEMA", "GRAPH_MAX_NESTING");
        api().put(fresh(), Fixtures.document(0, "é".repeat(2049))).fails(400, "INVALID_GRAPH", "GRAPH_MAX_ID_BYTES");
        api().put(
                        fresh(),
                        Fixtures.document(
                                0,
                                IntStream.rangeClosed(0, 250_000)
                                        .mapToObj(String::valueOf)
                                        .toArray(String[]::new)))
                .fails(413, "TOO_LARGE", "GRAPH_MAX_NODES");
        try (Socket socket = api().open("PUT", fresh(), "Content-Length: 200000000\r\n", "{")) {
            assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
                    .isEqualTo("HTTP/1.1 413");
        }
    }

    @Test
    default void manyLargeBodiesAtOnceQueueAndNeverExhaustMemory() {
        byte[] body = withConfig("\"" + "x".repeat(25_000_000) + "\"");
        byte[] yaml = withConfig("x".repeat(12_000_000));
        List<String> graphs = Stream.generate(this::fresh).limit(12).toList();
        List<Integer> statuses = Race.of(
                graphs.size(),
                writer -> api().with("Prefer", "return=minimal")
                        .with("Content-Type", writer % 4 == 0 ? "application/yaml" : "application/json")
                        .put(graphs.get(writer), writer % 4 == 0 ? yaml : body)
                        .status());
        assertThat(statuses).contains(201).isSubsetOf(201, 503);
        assertThat(api().get(graphs.get(statuses.indexOf(201)))
                        .ok()
                        .at("/nodes/0/config")
                        .asText()
                        .length())
                .isIn(12_000_000, 25_000_000);
        // A purge waits for its graph's snapshot to be written, and may time out on that lock.
        graphs.forEach(graph -> await().atMost(Duration.ofMinutes(1))
                .pollDelay(Duration.ZERO)
                .untilAsserted(() -> assertThat(
                                api().delete(graph + "?version=1&purge=true").status())
                        .isIn(204, 404)));
    }

    @Test
    default void aMisspelledParameterOfAWriteIsRefusedWithItsSpelling() {
        String graph = created(Fixtures.document(0, "a"));
        Map.of(
                        "dryrun",
                        "dryRun",
                        "dry_run",
                        "dryRun",
                        "dry",
                        "dryRun",
                        "dyrRun",
                        "dryRun",
                        "amp;dryRun",
                        "dryRun",
                        "Merge",
                        "merge",
                        "active",
                        "activate",
                        "skip-noise",
                        "skipNoise",
                        "verison",
                        "version")
                .forEach((slip, meant) -> api().put(graph + "?" + slip + "=true", Fixtures.document(1))
                        .fails(400, "BAD_SCHEMA", "\"" + slip + "\"", meant));
        api().patch(graph + "?version=1", "{changes: []}").fails(400, "BAD_SCHEMA", "If-Match");
        api().delete(graph + "?version=1&prge=true").fails(400, "BAD_SCHEMA", "purge");
        api().post(graph + "/import?version=1&fromat=native", Fixtures.document(1))
                .fails(400, "BAD_SCHEMA", "format");
        api().post("api/conversations?Reuse=true", "{}").fails(400, "BAD_SCHEMA", "reuse");
        api().post("api/admin/replay?sinse=2026-01-01", null).fails(400, "BAD_SCHEMA", "since");
        api().post("api/admin/prune?dryRun=true", null).fails(400, "BAD_SCHEMA", "dryRun");
        assertThat(api().get(graph + "?dryrun=true").ok().get("version").asInt())
                .isEqualTo(1);
        api().put(graph + "?_=1&utm_source=x&session=2&force=true&purged=1&v=3", Fixtures.document(1))
                .ok();
    }
}
