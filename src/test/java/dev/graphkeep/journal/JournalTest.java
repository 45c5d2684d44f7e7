package dev.graphkeep.journal;

import static dev.graphkeep.testing.Stores.numbered;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.disk.Sha256;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Standing;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalTest {
    private static final int VERSIONS = 6;

    static final byte[] SOUND = Folders.io(JournalTest::write);

    private static byte[] write() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (long n = 1; n <= VERSIONS; n++) {
            Delta delta = Delta.between(numbered(n - 1), numbered(n));
            Entry entry = Entry.commit(n - 1, n, delta, new Byline(Stores.AUTHOR, "", Instant.EPOCH), Standing.NEW);
            Line.write(n % 3 == 1 ? Line.checkpoint(entry, numbered(n)) : Line.changes(entry, delta.changes()), out);
        }
        return out.toByteArray();
    }

    static byte[] splice(byte[] bytes, int at, int removed, byte[] inserted) {
        int rest = Math.min(bytes.length, at + removed);
        return ByteBuffer.allocate(at + inserted.length + bytes.length - rest)
                .put(bytes, 0, at)
                .put(inserted)
                .put(bytes, rest, bytes.length - rest)
                .array();
    }

    /** Returns how many versions could be read. */
    static int checkReadsExactlyOrRefuses(Path folder, byte[] bytes) throws IOException {
        Files.write(folder.resolve(Journal.FILE), bytes);
        Journal journal = new Journal(folder, "g");
        int readable = 0;
        for (long n = 1; n <= VERSIONS; n++) {
            try {
                assertThat(journal.read(n).graph()).isEqualTo(numbered(n));
                readable++;
                for (Event event : journal.log(Position.of(n), Position.of(VERSIONS), 1)) {
                    assertThat(Delta.applying(numbered(n), event.changes()).after())
                            .isEqualTo(numbered(n + 1));
                }
            } catch (HistoryException e) {
                assertThat(e.getMessage()).containsIgnoringCase("version");
            }
        }
        assertThat(journal.versions(Long.MAX_VALUE, 99)).hasSizeGreaterThanOrEqualTo(readable);
        assertThat(journal.verify(bytes.length)).allMatch(finding -> finding.startsWith(Journal.FILE));
        return readable;
    }

    @Test
    void aLineEndsInTheChecksumOfItsOwnBytes(@TempDir Path folder) throws IOException {
        assertThat(checkReadsExactlyOrRefuses(folder, SOUND)).isEqualTo(VERSIONS);
        new String(SOUND, UTF_8)
                .lines()
                .forEach(line -> assertThat(line)
                        .endsWith(Sha256.of(line.substring(0, line.indexOf(",\"checksum\""))
                                        .getBytes(UTF_8)) + "\"}"));
    }

    @Test
    void noSingleChangedByteGoesUnnoticed(@TempDir Path folder) throws IOException {
        for (int at = 0; at < SOUND.length; at += 13) {
            assertThat(checkReadsExactlyOrRefuses(folder, splice(SOUND, at, 1, new byte[] {(byte) (SOUND[at] ^ 1)})))
                    .isLessThan(VERSIONS);
        }
    }

    @Test
    void bisectionFindsEveryLineWhateverTheirLengths(@TempDir Path folder) throws IOException {
        Random random = new Random(3);
        LineFile file = new LineFile(folder.resolve(Journal.FILE));
        file.append(LongStream.rangeClosed(1, 300)
                .mapToObj(n -> Line.changes(
                        Entry.commit(
                                2 * n - 2,
                                2 * n,
                                Delta.none(Graph.empty("g")),
                                Byline.now(
                                        Stores.AUTHOR,
                                        "x".repeat(random.nextInt(9) == 0 ? 40_000 : random.nextInt(50))),
                                Standing.NEW),
                        List.of()))
                .toList());
        try (Lines lines = file.open()) {
            assertThat(lines.floor(Position.of(1))).isNull();
            for (long version = 2; version <= 601; version++) {
                assertThat(lines.floor(Position.of(version)).entry().version()).isEqualTo(version / 2 * 2);
            }
        }
    }
}
