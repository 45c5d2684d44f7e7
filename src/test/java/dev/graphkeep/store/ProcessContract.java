package dev.graphkeep.store;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.numbered;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.history.Head;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Race;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/** Real processes that write to one store as fast as they can, and are killed without warning. */
public abstract class ProcessContract {
    /** The store, as the command line would name it. */
    protected abstract String address();

    /** Any further check of the store once it has recovered. */
    protected void checkRecovered() {}

    /** Saves version after version, and prints each one that was answered. */
    public static final class Saver {
        private Saver() {}

        public static void main(String[] args) {
            GraphStore store = Stores.at(args[0]);
            Instant giveUp = Instant.now().plusSeconds(60);
            while (Instant.now().isBefore(giveUp)) {
                Head head = store.head(KEY).orElse(null);
                try {
                    long version = Stores.saveOn(
                                    store,
                                    KEY,
                                    head,
                                    numbered(head == null ? 1 : head.version() + 1),
                                    Stores.patiently())
                            .version();
                    System.out.println(version);
                    if (version % 7 == 0) {
                        store.flush();
                    }
                } catch (StoreException.Stale e) {
                    System.out.println(0);
                }
            }
        }
    }

    private Process start() {
        return Folders.io(() -> new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Saver.class.getName(),
                        address())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start());
    }

    /** Lets a process win some saves, kills it, and returns every version that it was answered. */
    private static List<Long> killAfter(Process process, int saves, long nanos) {
        List<Long> answered = new ArrayList<>();
        process.inputReader(UTF_8)
                .lines()
                .map(Long::valueOf)
                .filter(version -> version > 0)
                .forEach(version -> {
                    answered.add(version);
                    if (answered.size() == saves) {
                        LockSupport.parkNanos(nanos);
                        process.toHandle().destroyForcibly();
                    }
                });
        assertThat(process.onExit().join().exitValue())
                .as("it ran until it was killed")
                .isEqualTo(137);
        return answered;
    }

    @Test
    void twoProcessesKilledAgainAndAgainLoseNoAnsweredSave() {
        Random random = new Random(9);
        List<Long> answered = new ArrayList<>();
        for (int round = 0; round < 4; round++) {
            Race.of(2, runner -> killAfter(start(), 5 + random.nextInt(25), random.nextInt(8_000_000)))
                    .forEach(answered::addAll);
            assertThat(answered).doesNotHaveDuplicates();
            try (GraphStore store = Stores.at(address())) {
                Head head = Stores.head(store);
                assertThat(head.version()).isGreaterThanOrEqualTo(Collections.max(answered));
                assertThat(head.graph()).isEqualTo(numbered(head.version()));
                // Well within the stale age, so a dead process's lock must be broken at once.
                answered.add(Stores.saveOn(
                                store, KEY, head, numbered(head.version() + 1), Deadline.in(Duration.ofSeconds(5)))
                        .version());
            }
            checkRecovered();
        }
        try (GraphStore store = Stores.at(address())) {
            for (long n = 1; n <= Stores.head(store).version(); n++) {
                assertThat(store.read(KEY, n).graph()).isEqualTo(numbered(n));
            }
            assertThat(store.verify(KEY)).isEmpty();
        }
    }
}
