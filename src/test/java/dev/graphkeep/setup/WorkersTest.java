package dev.graphkeep.setup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.testing.Stores;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Phaser;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class WorkersTest {
    @Test
    void aTaskNeverWaitsBehindABusyThreadWhileAnotherIsAllowed() throws InterruptedException {
        Workers workers = new Workers(Stores.ON_NEW_THREADS, 3);
        for (int round = 0; round < 300; round++) {
            Phaser together = new Phaser(3);
            CountDownLatch done = new CountDownLatch(3);
            for (int i = 0; i < 3; i++) {
                workers.execute(() -> {
                    together.arriveAndAwaitAdvance();
                    done.countDown();
                });
            }
            assertThat(done.await(30, TimeUnit.SECONDS)).as("round " + round).isTrue();
        }
    }

    @Test
    void aRefusedTaskRunsOnceTheExecutorIsBack() {
        AtomicBoolean refusing = new AtomicBoolean(true);
        AtomicInteger runs = new AtomicInteger();
        Workers workers = new Workers(
                task -> {
                    if (refusing.get()) {
                        throw new RejectedExecutionException();
                    }
                    task.run();
                },
                1);
        workers.execute(runs::incrementAndGet);
        assertThat(runs).hasValue(0);
        refusing.set(false);
        workers.startIfNeeded();
        assertThat(runs).hasValue(1);
    }
}
