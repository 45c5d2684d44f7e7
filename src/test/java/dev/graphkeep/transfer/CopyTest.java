package dev.graphkeep.transfer;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Standing;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Cli;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CopyTest {
    @TempDir
    Path root;

    private String address(String kind, String name) {
        return kind.equals("postgres") ? Postgres.create().url() : kind + ":" + root.resolve(name);
    }

    private static Cli copy(String from, String to) {
        return Cli.run(Stores.source(), "copy", "--from", from, "--to", to);
    }

    private static List<Entry> entries(GraphStore store) {
        return Stores.log(store, KEY, Position.START).stream().map(Event::entry).toList();
    }

    @ParameterizedTest
    @CsvSource({"fs,git", "git,postgres", "postgres,fs"})
    void everythingIsCopiedThenOnlyWhatIsNewAndNeverOverADivergence(String fromKind, String toKind) {
        String from = address(fromKind, "a");
        String to = address(toKind, "b");
        try (GraphStore source = Stores.at(from);
                GraphStore target = Stores.at(to)) {
            save(source, GraphDocument.readStored(Fixtures.hardGraph(), "g"));
            save(source, numbered(2));
            Stores.move(source, Standing.NEW.withActive(1));
            save(source, new GraphKey("acme", "g"), numbered(7));
            source.activateDataset(GraphKey.of("g"));
            assertThat(copy(from, to).succeeded()).contains("acme/g: copied 1 version;", "g: copied 2 versions");
            assertThat(entries(target)).isEqualTo(entries(source));
            assertThat(target.activeDataset("default")).contains("g");
            save(source, numbered(3));
            assertThat(copy(from, to).succeeded()).contains("acme/g: copied 0 versions", "g: copied 1 version;");
            save(target, numbered(4));
            assertThat(copy(from, to).failed()).contains("diverged");
            assertThat(copy(to, from).succeeded()).contains("g: copied 1 version;");
            save(source, numbered(5));
            save(target, numbered(6));
            assertThat(copy(from, to).failed()).contains("diverged");
            assertThat(Stores.head(target).graph()).isEqualTo(numbered(6));
        }
    }

    @Test
    void versionsThatTheSourceHasLostAreNamedAndTheRestAreCopied() {
        try (GraphStore source = Stores.fs(root.resolve("a"))) {
            LongStream.rangeClosed(1, 4).forEach(n -> save(source, numbered(n)));
        }
        Folders.edit(root.resolve("a/datasets/g").resolve(Journal.FILE), "save 2", "sove 2");
        Stores.head(Stores.fs(root.resolve("a")));
        assertThat(copy(address("fs", "a"), address("git", "b")).succeeded()).contains("left out: versions 2 to 3");
        assertThat(entries(Stores.git(root.resolve("b"))))
                .extracting(Entry::version)
                .containsExactly(1L, 4L);
    }
}
