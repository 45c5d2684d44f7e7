package dev.graphkeep.store.fs;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.disk.Guard;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Intent;
import dev.graphkeep.service.Saves;
import dev.graphkeep.service.Validator;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.template.Registry;
import dev.graphkeep.template.UnknownConfigKeys;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Whatever a save waits for, it gives up at its own deadline, which the error names. */
class DeadlineTest {
    @TempDir
    Path root;

    private static void assertGivesUp(GraphStore store) {
        Saves saves = new Saves(
                store, new Validator(Stores.settings().limits(), () -> Registry.OPEN, UnknownConfigKeys.KEEP));
        Intent intent = Intent.of(Base.HEAD, Stores.AUTHOR, "", Deadline.in(Duration.ofMillis(70)));
        assertThatThrownBy(() -> saves.delete(KEY, intent))
                .isInstanceOf(StoreException.LockTimeout.class)
                .hasMessageContaining("70 ms");
    }

    @Test
    void whileAnotherProcessKeepsTheGraphFromBeingLoaded() throws IOException {
        save(Stores.fs(root), numbered(1));
        try (Guard other =
                Guard.tryAcquire(root.resolve("datasets/g/.graphkeep/guard")).orElseThrow()) {
            other.note("");
            assertGivesUp(Stores.fs(root));
        }
    }

    @Test
    @Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void whileOtherGraphsAreBeingLoaded() {
        List<GraphKey> others = Stream.of("a", "b", "c").map(GraphKey::of).toList();
        Stream.concat(others.stream(), Stream.of(KEY)).forEach(key -> save(Stores.fs(root), key, numbered(1)));
        GraphStore store = Stores.fs(root);
        Semaphore loading = new Semaphore(0);
        CompletableFuture<Boolean> done = new CompletableFuture<>();
        store.listen((key, event) -> {
            loading.release();
            done.join();
        });
        List<CompletableFuture<Void>> loads = others.stream()
                .map(key -> CompletableFuture.runAsync(() -> store.head(key), Stores.ON_NEW_THREADS))
                .toList();
        loading.acquireUninterruptibly(others.size());
        assertGivesUp(store);
        done.complete(true);
        loads.forEach(CompletableFuture::join);
    }
}
