package dev.graphkeep.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Phaser;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class CrewTest {
    @Test
    void jobsRunSideBySide() throws IOException {
        Phaser all = new Phaser(3);
        new Crew(Stores.ON_NEW_THREADS).run(Collections.<Crew.Job>nCopies(3, () -> {
            all.arrive();
            await().until(() -> all.getPhase() == 1);
        }));
        assertThat(all.getPhase()).isOne();
    }

    @Test
    void theCallerDoesEverythingIfNoHelperComes() throws IOException {
        AtomicInteger done = new AtomicInteger();
        new Crew(task -> {}).run(Collections.<Crew.Job>nCopies(9, done::incrementAndGet));
        new Crew(task -> {
                    throw new RejectedExecutionException();
                })
                .run(Collections.<Crew.Job>nCopies(9, done::incrementAndGet));
        assertThat(done).hasValue(18);
    }

    @Test
    void aFailureIsThrownOnlyOnceTheOtherJobsHaveEnded() {
        AtomicBoolean failed = new AtomicBoolean();
        AtomicBoolean ended = new AtomicBoolean();
        Crew.Job slow = () -> {
            await().untilTrue(failed);
            ended.set(true);
        };
        Crew.Job failing = () -> {
            failed.set(true);
            throw new IOException("No space left");
        };
        assertThatThrownBy(() -> new Crew(Stores.ON_NEW_THREADS).run(List.of(slow, failing)))
                .hasMessage("No space left");
        assertThat(ended).isTrue();
    }
}
