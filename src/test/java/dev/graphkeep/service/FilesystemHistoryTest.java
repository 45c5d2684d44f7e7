package dev.graphkeep.service;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.save;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.find.Search;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.redaction.Redactor;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.template.Registry;
import dev.graphkeep.template.UnknownConfigKeys;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Stores;
import dev.graphkeep.testing.faults.Cut;
import dev.graphkeep.testing.faults.FaultyDisk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FilesystemHistoryTest extends RedactionContract {
    private String[] more = {};

    @Override
    String[] backEnd() {
        return more;
    }

    @Test
    void theQuarantineCommentsBackupsDamagedLinesAndTheMirrorAreErasedToo() {
        Postgres mirror = Postgres.create();
        more = new String[] {"GRAPH_MIRROR", "true", "GRAPH_DB_URL", mirror.url()};
        restart();
        leak(3);
        save(GraphKey.of("g"), "ada", "nodes: [{id: plain, template: t}]");
        stop();
        Path folder = root.resolve("data/datasets/g");
        Folders.write(folder.resolve("nodes/plain.yaml"), "# Was " + SECRET + "\nid: plain\ntemplate: t\n");
        Folders.write(folder.resolve("nodes/plain.yaml~"), SECRET);
        Folders.write(folder.resolve("nodes/broken.yaml"), "{ id: '" + SECRET.replace("'", "''"));
        Path journal = folder.resolve(Journal.FILE);
        String lines = new String(Folders.bytes(journal), UTF_8);
        Folders.write(
                journal,
                (lines + lines.substring(0, lines.lastIndexOf(CORE, lines.indexOf('\n')) + CORE.length()))
                        .getBytes(UTF_8));
        start();
        graphkeep.flush();

        assertThat(redact(KEY, false).get("copies").toString())
                .contains("quarantine/nodes/broken.yaml", "quarantine/journal.ndjson", "nodes/plain.yaml~", "mirror");
        assertErased();
        assertThat(folder.resolve("nodes/plain.yaml")).content().startsWith("# Was [REDACTED]");
        assertThat(mirror.sql("select message from graph_version_mirror where version < 4"))
                .containsOnly("With [REDACTED]")
                .hasSize(3);
    }

    @Test
    void aKeyOfSeveralLinesGoesFromCommentsAndFoldedBackupsAndAnotherKeyStays() {
        String first = "-----BEGIN PRIVATE KEY-----";
        saveConfig("ada", "{other: \"" + first + "\\nanother\"}");
        stop();
        Path file = root.resolve("data/datasets/g/nodes/a.yaml");
        Folders.write(file, "# " + first + "\n# " + CORE.repeat(3) + "\n" + Folders.text(file));
        Folders.write(
                file.resolveSibling("a.yaml~"),
                "key: \"\\x2d" + first.substring(1) + "\\n" + CORE + "\\\n  " + CORE.repeat(2) + "\"");
        start();
        graphkeep.redactor().redact(KEY, new Redaction(first + "\n" + CORE.repeat(3)), by("ada"));

        assertErased();
        assertThat(Stores.head(graphkeep.store()))
                .returns(1L, Head::version)
                .extracting(Head::graph)
                .asString()
                .contains(first);
    }

    @Test
    void aLaterSearchFindsAnyPartOfATextThroughItsSieve() {
        IntStream.range(0, 50)
                .forEach(n -> save(GraphKey.of("g" + n), "ada", "name: 'Straße 漢字 number " + n + "!', nodes: []"));
        Search search = new Search(graphkeep.store());

        assertThat(Stream.of("number 50", "STRAße 漢", "字 number 49!", "r 7!")
                        .map(text ->
                                search.find("default", text, "", 99).items().size()))
                .containsExactly(0, 50, 1, 1);
    }

    @Test
    void aSearchLoadsNoGraph() {
        saveConfig("ada", "{model: needle}");
        stop();
        // Loading would take this edit in as a version.
        Folders.write(root.resolve("data/datasets/g/nodes/b.yaml"), "template: t\n");
        try (GraphStore store = Stores.fs(root.resolve("data"))) {
            assertThat(new Search(store).find("default", "needle", "", 10).items())
                    .hasSize(1);
            assertThat(store.find(KEY).orElseThrow().position().version()).isEqualTo(1);
            assertThat(Stores.head(store).version()).isEqualTo(2);
        }
        start();
    }

    @Test
    void aCrashAtAnyStepLeavesAllVersionsOldOrAllRedactedAndARepeatFinishes(@TempDir Path images) throws IOException {
        leak(3);
        stop();
        Set<Map<String, String>> seen = new HashSet<>();
        Set<Long> outcomes = new HashSet<>();
        try (FaultyDisk disk = new FaultyDisk(Folders.copy(root.resolve("data"), images.resolve("data")))) {
            GraphStore store = Stores.fs(disk.root());
            Stores.head(store);
            store.flush();
            disk.hook((step, path) -> {
                for (Cut cut : List.of(Cut.KILL, Cut.DROP)) {
                    Path image = disk.image(cut, 0, images.resolve("image"));
                    if (seen.add(Folders.contents(image))) {
                        outcomes.add(checkAfterCrash(image, cut + " before " + step + " " + path.getFileName()));
                    }
                    Folders.delete(image);
                }
            });
            redact(store);
        }
        start();

        assertThat(outcomes).containsOnly(0L, 1L);
    }

    private static void redact(GraphStore store) {
        new Redactor(
                        store,
                        new Saves(store, new Validator(Limits.DEFAULT, () -> Registry.OPEN, UnknownConfigKeys.KEEP)),
                        List.of(),
                        key -> List.of())
                .redact(KEY, new Redaction(SECRET), by("ada"));
        store.flush();
    }

    private static long checkAfterCrash(Path image, String when) {
        try (GraphStore store = Stores.fs(image)) {
            Head head = Stores.head(store);
            long redactions = head.standing().redactions();
            assertThat(head.version()).as(when).isEqualTo(3);
            IntStream.rangeClosed(1, 3)
                    .forEach(n -> assertThat(store.read(KEY, n).graph())
                            .as(when)
                            .isEqualTo(leaking(n, redactions == 0 ? SECRET : Redaction.MARKER)));
            redact(store);
            assertThat(Folders.contents(image).entrySet())
                    .as(when)
                    .filteredOn(file -> file.toString().contains(CORE))
                    .extracting(Map.Entry::getKey)
                    .isEmpty();
            assertThat(store.verify(KEY)).as(when).isEmpty();
            return redactions;
        }
    }
}
