package dev.graphkeep.kafka;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.setup.SettingException;
import dev.graphkeep.setup.Settings;
import dev.graphkeep.setup.Source;
import dev.graphkeep.testing.Server;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Kafka's own clients judge the settings. No broker is needed for that. */
class ClientSettingsTest {
    @TempDir
    Path root;

    private Map<String, String> given(String settings) {
        Map<String, String> given = new HashMap<>(Map.of("bootstrap.servers", "127.0.0.1:" + Server.freePort()));
        Arrays.stream(settings.split(" ")).map(pair -> pair.split("=", 2)).forEach(pair -> given.put(pair[0], pair[1]));
        return given;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "request.timeout.ms=30000",
                "group.protocol=consumer",
                "linger.ms=20000",
                "delivery.timeout.ms=3000",
                "default.api.timeout.ms=2000",
                "heartbeat.interval.ms=15000"
            })
    void ourDefaultsGiveWay(String setting) {
        try (Broker broker = new Broker(given(setting))) {
            assertThatCode(() -> {
                        broker.producer();
                        broker.consumer("group").close(CloseOptions.timeout(Duration.ZERO));
                    })
                    .doesNotThrowAnyException();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "security.protocol=SSL ssl.truststore.location=/no/such/store,/no/such/store",
        "compression.type=zip,compression.type",
        "max.poll.records=many,max.poll.records",
        "request.timeout.ms=30000 delivery.timeout.ms=1000,delivery.timeout.ms",
        "security.protocol=SASL_PLAINTEXT sasl.mechanism=PLAIN,JAAS"
    })
    void whatAClientRejectsStopsTheStartWithItsCause(String settings, String cause) {
        Map<String, String> all = new HashMap<>(Map.of("GRAPH_DATA_PATH", root.toString()));
        given(settings).forEach((name, value) -> all.put("graph.kafka." + name, value));
        try (Graphkeep graphkeep = new Graphkeep(Settings.read(Source.of(all)), Stores.ON_NEW_THREADS)) {
            assertThatThrownBy(graphkeep::start)
                    .isInstanceOf(SettingException.class)
                    .hasMessageContaining(cause);
        }
    }
}
