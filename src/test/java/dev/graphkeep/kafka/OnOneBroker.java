package dev.graphkeep.kafka;

import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.testing.Deployment;
import dev.graphkeep.testing.Kafka;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Tests that share a broker, each under a prefix of its own. They mostly wait, so they run side by side. */
@Tag("slow")
@Execution(ExecutionMode.CONCURRENT)
abstract class OnOneBroker {
    static final Kafka KAFKA = Kafka.alone("shared-broker");
    private static final AtomicInteger COUNT = new AtomicInteger();

    final Deployment here = new Deployment(KAFKA, "t" + COUNT.incrementAndGet() + ".");

    @TempDir
    Path root;

    Graphkeep store(String folder, String... more) {
        return here.start("store", root.resolve(folder), more);
    }

    @AfterEach
    void stop() {
        here.close();
    }
}
