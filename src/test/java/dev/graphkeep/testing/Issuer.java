package dev.graphkeep.testing;

import static dev.graphkeep.testing.Fixtures.json;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Signs tokens with a key of its own. */
public final class Issuer {
    private final KeyPair keys;

    public Issuer() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
            generator.initialize(2048);
            keys = generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new AssertionError(e);
        }
    }

    /** The settings under which a server takes these tokens. */
    public Map<String, String> settings(Path folder) {
        Path key = folder.resolve("public.pem");
        Folders.write(
                key,
                "-----BEGIN PUBLIC KEY-----\n"
                        + Base64.getMimeEncoder(64, new byte[] {'\n'})
                                .encodeToString(keys.getPublic().getEncoded()) + "\n-----END PUBLIC KEY-----\n");
        return Map.of(
                "GRAPH_AUTH",
                "jwt",
                "GRAPH_ACCOUNT_CLAIM",
                "tenant",
                "MP_JWT_VERIFY_ISSUER",
                "tests",
                "MP_JWT_VERIFY_PUBLICKEY_LOCATION",
                key.toUri().toString());
    }

    public String token(String account, String group, long secondsLeft) {
        long now = Instant.now().getEpochSecond();
        ObjectNode claims = Json.object()
                .put("iss", "tests")
                .put("jti", UUID.randomUUID().toString())
                .put("sub", "subject-" + account)
                .put("upn", "principal")
                .put("tenant", account)
                .put("iat", now - 7200)
                .put("exp", now + secondsLeft)
                .set("groups", Json.texts(List.of(group)));
        String signed = encode(Json.compact(json("{alg: RS256, typ: JWT}"))) + "." + encode(Json.compact(claims));
        try {
            Signature signature = Signature.getInstance("SHA256withRSA");
            signature.initSign(keys.getPrivate());
            signature.update(signed.getBytes(UTF_8));
            return signed + "." + encode(signature.sign());
        } catch (GeneralSecurityException e) {
            throw new AssertionError(e);
        }
    }

    private static String encode(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }
}
