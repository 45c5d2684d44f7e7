package dev.graphkeep.feed;

import static dev.graphkeep.testing.Stores.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.document.Json;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PresenceTest {
    private static List<String> sessions(Presence presence) {
        return presence.of(KEY).findValuesAsText("session");
    }

    @Test
    void aVisitorWhoIsNotHeardFromIsForgottenAndNobodyElseEndsTheirVisit(@TempDir Path root) {
        AtomicLong now = new AtomicLong();
        Presence presence = new Presence(Stores.fs(root), key -> {}, Runnable::run, now::get);
        Stream.of("silent", "staying")
                .forEach(session -> presence.enter(KEY, "ada", session, Stores.AUTHOR, Json.object()));
        Update before = presence.update(KEY);
        now.addAndGet(Presence.LIFETIME.toNanos());
        presence.enter(KEY, "ada", "staying", Stores.AUTHOR, Json.object());
        presence.leave(KEY, "someone else", "staying");
        assertThat(presence.update(KEY)).isSameAs(before);
        now.incrementAndGet();
        presence.expire();
        assertThat(sessions(presence)).containsExactly("staying");
    }

    @Test
    void aServerThatStartsLaterLearnsWhoIsWithTheOthers() {
        String url = Postgres.create().url();
        Feed.Timing timing = new Feed.Timing(Duration.ofHours(1), Duration.ofHours(1));
        try (GraphStore first = Stores.at(url);
                GraphStore later = Stores.at(url)) {
            Presence here = new Feed(first, Stores.ON_NEW_THREADS, timing).presence();
            Presence there = new Feed(later, Stores.ON_NEW_THREADS, timing).presence();
            AtomicBoolean listening = new AtomicBoolean();
            first.listen(new GraphStore.Listener() {
                @Override
                public void changed(GraphKey key, @Nullable Event event) {}

                @Override
                public void missedSome() {
                    listening.set(true);
                }
            });
            Stores.maintainUntil(first, listening::get);
            here.enter(
                    KEY,
                    "",
                    "s",
                    new Author("\0".repeat(9000), "語".repeat(9000)),
                    Json.object().put("text", "語".repeat(1300) + "\0"));
            Stores.maintainUntil(
                    later, () -> there.of(KEY).toString().equals(here.of(KEY).toString()));
            assertThat(sessions(there)).containsExactly("s");
            here.leave(KEY, "", "s");
            Stores.maintainUntil(later, () -> sessions(there).isEmpty());
        }
    }
}
