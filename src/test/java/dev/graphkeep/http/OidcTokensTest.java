package dev.graphkeep.http;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.graphkeep.history.Author;
import dev.graphkeep.oidc.OidcSettings;
import dev.graphkeep.oidc.Provider;
import dev.graphkeep.oidc.ProviderUnavailableException;
import dev.graphkeep.oidc.TokenRefusedException;
import dev.graphkeep.oidc.TokenVerifier;
import dev.graphkeep.setup.AccessSettings;
import dev.graphkeep.setup.SettingException;
import dev.graphkeep.setup.Settings;
import dev.graphkeep.setup.Source;
import dev.graphkeep.testing.Issuer;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OidcTokensTest {
    private final Issuer issuer = new Issuer();
    private final AtomicLong clock = new AtomicLong();

    @AfterEach
    void stop() {
        issuer.close();
    }

    private OidcTokens tokens(String... more) {
        Map<String, String> values = new HashMap<>(issuer.oidcSettings());
        IntStream.range(0, more.length / 2).forEach(i -> values.put(more[2 * i], more[2 * i + 1]));
        AccessSettings access = Settings.read(Source.of(values)).access();
        OidcSettings settings = access.oidc().orElseThrow();
        return new OidcTokens(
                new TokenVerifier(settings, new Provider(settings.issuer(), clock::get)), access.accountClaim());
    }

    private String bearer() {
        return "Bearer " + issuer.sign(issuer.claims("{}"));
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            Keycloak        | realm_access.roles           | {typ: Bearer, aud: ['api://graphkeep', account], realm_access: {roles: [offline_access, admins]}, name: Ada L, email: ada@example.com} | ADMIN | Ada L | ada@example.com
            Keycloak client | resource_access.my.app.roles | {resource_access: {my.app: {roles: [graph-drafter]}}, preferred_username: ada} | DRAFTER | ada |
            Entra ID        | roles                        | {roles: [Graph.Write], groups: [0b9f4c2e], name: Ada L, preferred_username: ada@example.com} | WRITER | Ada L | ada@example.com
            Auth0           | https://example.com/roles    | {'https://example.com/roles': [graph-reader], 'https://example.com/name': Ada L} | READER | Ada L |
            LDAP names      | groups                       | {groups: ['cn=ops,ou=groups']} | ADMIN | subject |
            scopes          | scope                        | {scope: openid Graph.Write} | WRITER | subject |
            """)
    void eachProvidersShapeGivesItsRoleAndName(
            String provider, String claim, String claims, Role role, String name, String email) {
        Caller caller = tokens(
                        "GRAPH_ROLES_CLAIM",
                        claim,
                        "GRAPH_NAME_CLAIM",
                        "https://example.com/name",
                        "GRAPH_ROLE_MAP",
                        "admins=graph-admin, Graph.Write = graph-writer,cn=ops,ou=groups=graph-admin",
                        "GRAPH_OIDC_ISSUER",
                        issuer.address().replaceFirst("/$", ""))
                .caller("bearer " + issuer.sign("{typ: at+jwt}", issuer.claims(claims)));

        assertThat(caller.granted()).as(provider).containsExactly(role);
        assertThat(caller.author()).contains(new Author(name, requireNonNullElse(email, "")));
        assertThat(caller.subject()).isEqualTo("subject");
    }

    @Test
    void eachRefusalNamesItsCheck() {
        OidcTokens tokens = tokens();

        issuer.badTokens()
                .forEach((words, token) -> assertThatThrownBy(() -> tokens.caller("Bearer " + token))
                        .isInstanceOf(TokenRefusedException.class)
                        .hasMessageContaining(words.replace("only oidc: ", "")));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {groups: [staff]}             | has "staff"; GRAPH_ROLE_MAP
            {roles: [graph-admin]}        | no claim "groups"; GRAPH_ROLES_CLAIM
            {_claim_names: {groups: src}} | too many values
            """)
    void aMissingRoleSaysWhatTheTokenHas(String claims, String words) {
        Caller caller = tokens().caller("Bearer " + issuer.sign(issuer.claims(claims)));

        assertThatThrownBy(() -> caller.require(Role.READER))
                .hasMessageContaining("graph-reader")
                .hasMessageContaining(words);
    }

    @Test
    void aNewKeyIsTakenAtOnceAndAWithdrawnOneNotForLong() {
        OidcTokens tokens = tokens();
        tokens.caller(bearer());
        issuer.rotate();
        String second = bearer();
        assertThat(tokens.caller(second).subject()).isEqualTo("subject");

        issuer.rotate();
        tokens.caller(second);
        clock.addAndGet(TimeUnit.MINUTES.toNanos(5));

        assertThatThrownBy(() -> tokens.caller(second)).hasMessageContaining("does not publish");
    }

    @Test
    void aFloodOfUnknownKeysCausesFewFetches() {
        OidcTokens tokens = tokens();
        String unknown = "Bearer " + issuer.sign("{kid: unknown}", issuer.claims("{}"));

        for (int tenths = 0; tenths < 100; tenths++) {
            assertThatThrownBy(() -> tokens.caller(unknown)).isInstanceOf(TokenRefusedException.class);
            clock.addAndGet(TimeUnit.MILLISECONDS.toNanos(100));
        }

        assertThat(issuer.fetches()).isBetween(5, 11);
    }

    @Test
    void whileTheProviderIsDownKnownKeysServeAndOthersGetA503() {
        OidcTokens tokens = tokens();
        issuer.setDown(true);
        assertThat(Failure.of(catchThrowable(() -> tokens.caller(bearer()))).status())
                .isEqualTo(503);
        issuer.setDown(false);
        clock.addAndGet(TimeUnit.SECONDS.toNanos(2));
        String known = bearer();
        tokens.caller(known);

        issuer.setDown(true);
        issuer.rotate();
        clock.addAndGet(TimeUnit.HOURS.toNanos(1));

        assertThat(tokens.caller(known).subject()).isEqualTo("subject");
        assertThatThrownBy(() -> tokens.caller(bearer())).isInstanceOf(ProviderUnavailableException.class);
    }

    @Test
    void aProviderThatCallsItselfSomethingElseIsNotTrusted() {
        OidcTokens tokens = tokens("GRAPH_OIDC_ISSUER", issuer.address() + "common");

        assertThatThrownBy(() -> tokens.caller(
                        "Bearer " + issuer.sign(issuer.claims("{}").put("iss", issuer.address() + "common"))))
                .hasMessageContaining("calls itself");
    }

    @ParameterizedTest
    @CsvSource({
        "GRAPH_OIDC_ISSUER,''",
        "GRAPH_OIDC_ISSUER,http://login.example.com",
        "GRAPH_OIDC_AUDIENCE,''",
        "GRAPH_ROLE_MAP,admins=graph-root",
        "GRAPH_ROLE_MAP,'a=graph-admin,staff'"
    })
    void aMissingOrBadSettingStopsTheStart(String name, String value) {
        assertThatThrownBy(() -> tokens(name, value))
                .isInstanceOf(SettingException.class)
                .hasMessageStartingWith(name);
    }
}
