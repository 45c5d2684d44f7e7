package dev.graphkeep.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.testing.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    @ParameterizedTest
    @CsvSource({
        "GRAPH_STORE,mongo",
        "GRAPH_LOCK_TIMEOUT_MS,5s",
        "GRAPH_DATASET,../x",
        "GRAPH_AUTH,off",
        "GRAPH_CHECKPOINT_EVERY,0",
        "GRAPH_DATA_PATH,pom.xml",
        "GRAPH_ALLOWED_ORIGINS,*"
    })
    void aBadValueIsNamed(String name, String value) {
        assertThatThrownBy(() -> Stores.settings(name, value))
                .isInstanceOf(SettingException.class)
                .hasMessageContainingAll(name, value);
    }

    @Test
    void aPropertyNameWinsAndValuesAreTidied() {
        assertThat(Stores.settings("GRAPH_AUTH", "local", "graph.auth", " NONE\r")
                        .access()
                        .mode())
                .isEqualTo(AccessSettings.Mode.NONE);
    }
}
