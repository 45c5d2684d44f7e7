package dev.graphkeep.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKMatcher;
import com.nimbusds.jose.jwk.JWKSelector;
import com.nimbusds.jose.jwk.RSAKey;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/** Checks a bearer token's signature, issuer, audience and times, and says which of them is wrong. */
public record TokenVerifier(OidcSettings settings, Provider provider) {
    /** How far the provider's clock may be ahead of this one. */
    public static final Duration CLOCK_SKEW = Duration.ofMinutes(1);

    public Claims verify(String token, Instant now) {
        JWSObject signed;
        Claims claims;
        try {
            signed = JWSObject.parse(token);
            claims = new Claims(
                    Fields.of(Syntax.JSON.read(signed.getPayload().toBytes())).json());
        } catch (ParseException | RuntimeException e) {
            throw new TokenRefusedException(
                    "The token is not a signed JWT. A provider may give an opaque one unless it is asked for the audience");
        }
        // Before the signature, so that another provider's token says so and causes no fetch.
        String issuer = claims.at("iss").asText();
        if (!provider.isNamed(issuer)) {
            throw new TokenRefusedException("The token's issuer (iss) is " + Text.quote(issuer)
                    + ", but GRAPH_OIDC_ISSUER is " + settings.issuer());
        }
        checkSignature(signed);
        checkKind(signed.getHeader(), claims);
        checkTimes(claims, now);
        List<String> audiences =
                claims.at("aud").isTextual() ? List.of(claims.at("aud").asText()) : claims.values("aud");
        if (Collections.disjoint(audiences, settings.audiences())) {
            throw new TokenRefusedException("The token is meant for another application: its audience (aud) is "
                    + (audiences.isEmpty() ? "missing" : Text.quote(String.join(", ", audiences)))
                    + ", and not GRAPH_OIDC_AUDIENCE");
        }
        if (claims.firstText(List.of("sub")).isEmpty()) {
            throw new TokenRefusedException("The token names no subject (sub)");
        }
        return claims;
    }

    private void checkSignature(JWSObject token) {
        JWSAlgorithm algorithm = token.getHeader().getAlgorithm();
        if (!JWSAlgorithm.Family.RSA.contains(algorithm) && !JWSAlgorithm.Family.EC.contains(algorithm)) {
            throw new TokenRefusedException("The token's algorithm (alg) is " + Text.quote(algorithm.getName())
                    + ", and only RSA and ECDSA signatures are taken");
        }
        Provider.Published known = provider.current();
        if (keysFor(token, known).stream().anyMatch(key -> signed(key, token))) {
            return;
        }
        List<JWK> keys = keysFor(token, provider.newerThan(known));
        if (keys.stream().anyMatch(key -> signed(key, token))) {
            return;
        }
        if (keys.isEmpty() && provider.problem().isPresent()) {
            throw new ProviderUnavailableException(provider.problem().orElse(""));
        }
        throw new TokenRefusedException(
                keys.isEmpty()
                        ? "The token's signature is by the key "
                                + Text.quote(String.valueOf(token.getHeader().getKeyID()))
                                + ", which the issuer does not publish"
                        : "The token's signature does not match the issuer's key");
    }

    private static List<JWK> keysFor(JWSObject token, Provider.Published published) {
        return new JWKSelector(JWKMatcher.forJWSHeader(token.getHeader())).select(published.keys());
    }

    private static boolean signed(JWK key, JWSObject token) {
        try {
            JWSVerifier verifier =
                    key instanceof RSAKey rsa ? new RSASSAVerifier(rsa) : new ECDSAVerifier(key.toECKey());
            return token.verify(verifier);
        } catch (JOSEException e) {
            return false;
        }
    }

    /** The same keys also sign tokens that grant nothing. Keycloak marks those in a claim, and Cognito in another. */
    private static void checkKind(JWSHeader header, Claims claims) {
        String type = header.getType() == null ? "JWT" : header.getType().getType();
        if (!type.matches("(?i)(application/)?(at\\+)?jwt")
                || claims.at("typ").asText().matches("ID|Refresh|Offline|Logout")
                || claims.at("token_use").asText().equals("id")) {
            throw new TokenRefusedException("The token's type (typ) says that it is no access token");
        }
    }

    private static void checkTimes(Claims claims, Instant now) {
        if (!claims.at("exp").isNumber()) {
            throw new TokenRefusedException("The token has no expiry time (exp)");
        }
        if (claims.at("exp").asDouble() <= now.getEpochSecond()) {
            throw new TokenRefusedException("The token has expired (exp)");
        }
        JsonNode start = claims.at("nbf");
        if (!start.isMissingNode()
                && !(start.isNumber()
                        && start.asDouble() <= now.plus(CLOCK_SKEW).getEpochSecond())) {
            throw new TokenRefusedException("The token is not valid yet (nbf); are the clocks right?");
        }
    }
}
