package dev.graphkeep.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.backup.TierSettings;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DeploymentSettingsTest {
    private static final Source SERVER = Stores.source(
            "GRAPH_AUTH", "none",
            "graph.data.path", "/shared",
            "graph.deployments.graphs-test.data.path", "/test",
            "graph.deployments.graphs-test.tiers.nas.debounceMs", "5",
            "graph.deployments.graphs-test.tiers.nas.path", "/nas",
            "GRAPH_DEPLOYMENTS_GRAPHSPROD_DATA_PATH", "/prod",
            "GRAPH_DEPLOYMENTS_GRAPHSPROD_AUTH", "local",
            "GRAPH_DEPLOYMENTS_GRAPHSPROD_STOR", "git");

    @Test
    void aDeploymentsOwnSettingsComeBeforeTheServersInEitherSpelling() {
        Settings test = Settings.read(new DeploymentSettings(SERVER, "graphs-test:2").source());
        Settings prod = Settings.read(new DeploymentSettings(SERVER, "graphs-prod").source());

        assertThat(List.of(test.store().location(), prod.store().location())).containsExactly("/test", "/prod");
        assertThat(List.of(test.access().mode(), prod.access().mode()))
                .containsExactly(AccessSettings.Mode.NONE, AccessSettings.Mode.LOCAL);
        assertThat(test.tiers())
                .singleElement()
                .extracting(TierSettings::debounce)
                .isEqualTo(Duration.ofMillis(5));
        assertThat(prod.tiers()).isEmpty();
    }

    @Test
    void aDeploymentThatWasRenamedAwayFromItsSettingsIsRefused() {
        assertThatThrownBy(new DeploymentSettings(SERVER, "graphs-prod-1.2")::requireOwnIfOthersHave)
                .hasMessageContainingAll(
                        "graphs-prod-1.2", "graphs-test, graphsprod", "graph.deployments.graphsprod12.data.path");
    }

    @Test
    void anUnknownNameGetsTheNearestKnownOne() {
        Source source = Stores.source(
                "GRAPH_STOR",
                "git",
                "GRAPH_DATAPATH",
                "x",
                "graph.authh",
                "jwt",
                "graph.data-path",
                "x",
                "GRAPH_TIER_NAS_PATH",
                "x",
                "GRAPH_MIRROR",
                "",
                "graph.kafka.linger.ms",
                "1",
                "GRAPHKEEP_HOME",
                "x");

        assertThat(SettingWarnings.unknownNames(source).stream().map(line -> line.replaceFirst(" .* ", " ")))
                .containsExactlyInAnyOrder(
                        "GRAPH_STOR GRAPH_STORE",
                        "GRAPH_DATAPATH GRAPH_DATA_PATH",
                        "graph.authh graph.auth",
                        "graph.data-path graph.data.path",
                        "GRAPH_TIER_NAS_PATH GRAPH_TIERS_NAS_PATH");
        assertThat(SettingWarnings.unknownNames(new DeploymentSettings(SERVER, "graphs-prod").source()))
                .singleElement()
                .asString()
                .contains("graph.store");
    }

    @Test
    void accessSettingsThatDoLessThanTheySeemToAreWarnedOf() {
        Function<Source, List<String>> warnings = source -> SettingWarnings.forServer(source, Settings.read(source));

        assertThat(warnings.apply(Stores.source("GRAPH_AUTH", "jwt")))
                .singleElement()
                .asString()
                .contains("MP_JWT_VERIFY_AUDIENCES");
        assertThat(warnings.apply(Stores.source("GRAPH_AUTH", "jwt", "mp.jwt.verify.audiences", "us")))
                .isEmpty();
        assertThat(warnings.apply(Stores.source("GRAPH_OIDC_ISSUER", "https://a")))
                .singleElement()
                .asString()
                .contains("ignored", "local");
    }

    @Test
    void theKnownNamesAreThoseInTheCodeAndInTheManual() {
        Stream<String> inCode = Folders.contents(Path.of("src/main/java/dev/graphkeep/setup")).values().stream()
                .flatMap(text -> Pattern.compile("\"(GRAPH_[A-Z_]*[A-Z])\"")
                        .matcher(text)
                        .results())
                .map(match -> match.group(1))
                .distinct();

        assertThat(inCode).containsExactlyInAnyOrderElementsOf(SettingWarnings.KNOWN);
        assertThat(Folders.text(Path.of("docs/settings.md")))
                .contains(SettingWarnings.KNOWN.stream()
                        .map(name -> "`" + name + "`")
                        .toList());
    }

    @Test
    void aSettingUnderAMisspeltNameIsPointedOut() {
        Source server = Stores.source(
                "graph.deployments.graphs.store",
                "fs",
                "graph.deployments.grahps.auth",
                "oidc",
                "graph.deployments.billing.auth",
                "none");

        assertThat(new DeploymentSettings(server, "graphs").nearMisses())
                .singleElement()
                .asString()
                .startsWith("graph.deployments.grahps.auth does not apply");
    }
}
