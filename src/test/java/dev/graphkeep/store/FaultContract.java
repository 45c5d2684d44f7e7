package dev.graphkeep.store;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.numbered;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.Sha256;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Standing;
import dev.graphkeep.store.folder.FolderOptions;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import dev.graphkeep.testing.faults.Cut;
import dev.graphkeep.testing.faults.FaultyDisk;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.io.TempDirFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Fails, and cuts the power at, every step of a first save, later saves, a checkpoint and a recovery. */
public abstract class FaultContract {
    @TempDir(factory = InMemory.class)
    Path scratch;

    private final Set<String> checked = new HashSet<>();
    private int folders;

    /** Opens the store in a folder, which may be on a {@link FaultyDisk}. */
    protected abstract GraphStore open(FolderOptions options);

    /** No lock grows stale in these tests, so one that a crash left must be known for what it is. */
    private GraphStore open(Path root) {
        return open(
                new FolderOptions(root, "main", Duration.ofSeconds(30), Duration.ofDays(1), 64 << 20, Runnable::run));
    }

    /** Leaves the graph's history as a crash in the middle of a save would. */
    protected abstract void tearHistory(Path graphFolder);

    /** The old versions that {@link #tearHistory} damages for good. */
    protected Set<Long> unreadableAfterTearing() {
        return Set.of();
    }

    /** One in this many steps is tried. */
    protected int stride() {
        return 1;
    }

    /** Any further check of a graph's folder after it has recovered. */
    protected void checkRecovered(Path graphFolder) {}

    /** Syncing is simulated here, so the thousands of images may as well skip the real disk where the system allows. */
    static final class InMemory implements TempDirFactory {
        @Override
        public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext context) throws IOException {
            Path memory = Path.of("/dev/shm");
            return Files.isWritable(memory)
                    ? Files.createTempDirectory(memory, "graphkeep")
                    : Files.createTempDirectory("graphkeep");
        }
    }

    /** What a store starts from, and how many saves are then made. */
    enum Scenario {
        FIRST_SAVE(0, 1),
        LATER_SAVES(2, 2),
        RECOVERY(3, 0);

        final int saved;
        final int saves;

        Scenario(int saved, int saves) {
            this.saved = saved;
            this.saves = saves;
        }
    }

    /** The positions that the store may be found at: the last that was answered, or one whose answer is open. */
    private static final class Progress {
        Position answered;
        Position open;
        Set<Long> lost;
    }

    private Path fresh() {
        return scratch.resolve(String.valueOf(folders++));
    }

    private Path prepare(Scenario scenario) throws IOException {
        Path root = Files.createDirectory(fresh());
        try (GraphStore store = open(root)) {
            for (int n = 1; n <= scenario.saved; n++) {
                Stores.save(store, numbered(n));
            }
        }
        if (scenario == Scenario.RECOVERY) {
            Path graph = root.resolve("datasets/g");
            Folders.delete(graph.resolve("edges"));
            Folders.write(
                    graph.resolve("nodes").resolve(Collections.min(Disk.names(graph.resolve("nodes")))), "{ garbled");
            tearHistory(graph);
        }
        return root;
    }

    /** Plays a scenario up to its first failure. */
    private void play(Scenario scenario, GraphStore store, Progress progress) {
        progress.lost = scenario == Scenario.RECOVERY ? unreadableAfterTearing() : Set.of();
        progress.answered = Position.of(scenario.saved);
        progress.open = progress.answered;
        try {
            assertThat(store.head(KEY).map(Head::version).orElse(0L)).isEqualTo(scenario.saved);
            for (int n = scenario.saved + 1; n <= scenario.saved + scenario.saves; n++) {
                progress.open = Position.of(n);
                progress.answered = Stores.save(store, numbered(n)).entry().position();
            }
            if (scenario == Scenario.LATER_SAVES) {
                progress.open = new Position(progress.answered.version(), 1);
                progress.answered =
                        Stores.move(store, Standing.NEW.withActive(1)).entry().position();
            }
            store.flush();
        } catch (StoreException e) {
            assertThat(e.getMessage()).doesNotContain(scratch.toString());
            progress.open = e instanceof StoreException.OutcomeUnknown ? progress.open : progress.answered;
        }
    }

    @ParameterizedTest
    @EnumSource
    void aStopAtAnyStepLeavesTheOldVersionOrTheNew(Scenario scenario) throws IOException {
        Progress progress = new Progress();
        try (FaultyDisk disk = new FaultyDisk(prepare(scenario))) {
            List<String> steps = new ArrayList<>();
            disk.hook((step, path) -> {
                steps.add(step + " " + path.getFileName());
                if (steps.size() % stride() == 0) {
                    checkImages(disk, progress, "before step " + steps.size() + ", " + steps.get(steps.size() - 1));
                }
            });
            play(scenario, open(disk.root()), progress);
            checkImages(disk, progress, "at the end");
            assertThat(steps).hasSizeGreaterThan(20);
            assertThat(progress.answered.version()).isEqualTo(scenario.saved + scenario.saves);
        }
    }

    /** A way for the disk to fail. */
    enum Fault {
        IO_ERROR,
        SHORT_WRITE,
        DISK_FULL,
        DISK_GONE
    }

    @TestFactory
    Stream<DynamicTest> aFailureAtAnyStepChangesNothingOrEverything() {
        return Arrays.stream(Scenario.values())
                .flatMap(scenario -> Arrays.stream(Fault.values())
                        .map(fault -> DynamicTest.dynamicTest(scenario + " with " + fault, () -> {
                            Path prepared = prepare(scenario);
                            int step = Math.floorMod(fault.name().hashCode(), stride());
                            while (failAt(step, fault, scenario, Folders.copy(prepared, fresh()))) {
                                step += stride();
                            }
                            assertThat(step).isGreaterThan(3);
                        })));
    }

    private boolean failAt(int failing, Fault fault, Scenario scenario, Path root) throws IOException {
        Progress progress = new Progress();
        List<String> steps = new ArrayList<>();
        try (FaultyDisk disk = new FaultyDisk(root)) {
            disk.hook((step, path) -> {
                boolean needsSpace = step == FaultyDisk.Step.WRITE || step == FaultyDisk.Step.CREATE;
                if (fault == Fault.SHORT_WRITE
                        ? step != FaultyDisk.Step.WRITE
                        : fault == Fault.DISK_FULL && !needsSpace) {
                    return;
                }
                steps.add(step + " " + path.getFileName());
                if (steps.size() == failing + 1
                        || (steps.size() > failing && (fault == Fault.DISK_FULL || fault == Fault.DISK_GONE))) {
                    throw fault == Fault.SHORT_WRITE
                            ? new FaultyDisk.ShortWrite()
                            : new FileSystemException(path.toString(), null, fault.name());
                }
            });
            GraphStore store = open(disk.root());
            play(scenario, store, progress);
            if (steps.size() <= failing) {
                return false;
            }
            String when = "after failing " + steps.get(failing) + ", step " + failing;
            assertAllowed(store, progress, when);
            for (Cut cut : List.of(Cut.KILL, Cut.DROP)) {
                checkOpens(disk, cut, progress, when);
            }
            disk.hook((step, path) -> {});
            progress.answered = saveAgain(store, progress, when);
            progress.open = progress.answered;
            store.close();
            checkOpens(disk, Cut.ZERO, progress, when + " and a save that worked");
        }
        Folders.delete(root);
        return true;
    }

    private void checkOpens(FaultyDisk disk, Cut cut, Progress progress, String when) throws IOException {
        Path image = disk.image(cut, 0, fresh());
        assertAllowed(open(image), progress, cut + " " + when);
        Folders.delete(image);
    }

    /** Many steps leave the same files, apart from temporary ones. Each such state is checked once. */
    private boolean isNew(Path image, Progress progress) {
        Map<String, String> files = Folders.contents(image);
        files.keySet().removeIf(path -> path.endsWith(".tmp"));
        return checked.add(Sha256.of((progress.answered + " " + progress.open + files).getBytes(ISO_8859_1)));
    }

    private void checkImages(FaultyDisk disk, Progress progress, String when) throws IOException {
        for (Cut cut : Cut.values()) {
            Path image = disk.image(cut, folders, fresh());
            if (!isNew(image, progress)) {
                Folders.delete(image);
                continue;
            }
            try (GraphStore store = open(image)) {
                long version = saveAgain(store, progress, cut + " " + when).version();
                for (long n = 1; n <= version; n++) {
                    if (!progress.lost.contains(n)) {
                        assertThat(store.read(KEY, n).graph()).as(when).isEqualTo(numbered(n));
                    }
                }
                store.flush();
                assertThat(store.verify(KEY))
                        .as(cut + " " + when)
                        .allMatch(finding ->
                                progress.lost.stream().anyMatch(lost -> finding.contains("version " + lost + ":")));
                checkRecovered(image.resolve("datasets/g"));
            } catch (RuntimeException e) {
                throw new AssertionError(cut + " " + when, e);
            }
            Folders.delete(image);
        }
    }

    private static Position saveAgain(GraphStore store, Progress progress, String when) {
        long version = assertAllowed(store, progress, when);
        Head next = Stores.saveOn(
                store, KEY, store.head(KEY).orElse(null), numbered(version + 1), Deadline.in(Duration.ofSeconds(5)));
        assertThat(next.version()).as(when).isEqualTo(version + 1);
        return next.entry().position();
    }

    private static long assertAllowed(GraphStore store, Progress progress, String when) {
        Optional<Head> head = store.head(KEY);
        assertThat(head.map(found -> found.entry().position()).orElse(Position.START))
                .as(when)
                .isIn(progress.answered, progress.open);
        head.ifPresent(found -> assertThat(found.graph()).as(when).isEqualTo(numbered(found.version())));
        return head.map(Head::version).orElse(0L);
    }
}
