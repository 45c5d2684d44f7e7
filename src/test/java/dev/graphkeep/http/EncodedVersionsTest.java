package dev.graphkeep.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.history.Snapshot;
import dev.graphkeep.testing.Race;
import jakarta.ws.rs.core.StreamingOutput;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class EncodedVersionsTest {
    @Test
    void eachFormOfAVersionIsEncodedOnceHoweverManyAsk() {
        Snapshot snapshot = Snapshot.unsaved("g");
        AtomicInteger encodings = new AtomicInteger();
        StreamingOutput content = out -> out.write(encodings.incrementAndGet());
        assertThat(Race.of(8, reader -> EncodedVersions.of(snapshot, "one", content)[0]))
                .containsOnly((byte) 1);
        assertThat(EncodedVersions.of(snapshot, "another", content)).containsExactly(2);
        assertThat(EncodedVersions.of(Snapshot.unsaved("g"), "one", content)).containsExactly(3);
    }
}
