package dev.graphkeep.testing;

import static dev.graphkeep.testing.Fixtures.json;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpServer;
import dev.graphkeep.document.Json;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** An imitation of an identity provider, on loopback. It signs with the JDK alone, so Nimbus is not its own witness. */
public final class Issuer implements AutoCloseable {
    public static final String AUDIENCE = "api://graphkeep";

    private final HttpServer server =
            Folders.io(() -> HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0));
    private final AtomicInteger fetches = new AtomicInteger();
    private volatile KeyPair keys;
    private volatile String keyId;
    private volatile boolean down;

    public Issuer() {
        rotate();
        server.createContext("/", exchange -> {
            boolean asksForKeys = exchange.getRequestURI().getPath().equals("/keys");
            fetches.addAndGet(asksForKeys ? 0 : 1);
            byte[] body = Json.compact(
                    asksForKeys
                            ? keySet()
                            : Json.object().put("issuer", address()).put("jwks_uri", address() + "keys"));
            exchange.sendResponseHeaders(down ? 502 : 200, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        server.start();
    }

    /** It ends in a slash, as Auth0's does. */
    public String address() {
        return "http://127.0.0.1:" + server.getAddress().getPort() + "/";
    }

    /** Replaces its key. */
    public void rotate() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
            generator.initialize(2048);
            keys = generator.generateKeyPair();
            keyId = UUID.randomUUID().toString();
        } catch (GeneralSecurityException e) {
            throw new AssertionError(e);
        }
    }

    public void setDown(boolean failing) {
        down = failing;
    }

    /** How often it has been asked for its configuration. */
    public int fetches() {
        return fetches.get();
    }

    private JsonNode keySet() {
        RSAPublicKey key = (RSAPublicKey) keys.getPublic();
        byte[] modulus = key.getModulus().toByteArray();
        return Json.object()
                .set(
                        "keys",
                        Json.array()
                                .add(Json.object()
                                        .put("kty", "RSA")
                                        .put("use", "sig")
                                        .put("kid", keyId)
                                        .put("n", encode(Arrays.copyOfRange(modulus, 1, modulus.length)))
                                        .put("e", encode(key.getPublicExponent().toByteArray()))));
    }

    /** The settings under which a server takes these tokens as MicroProfile JWTs. */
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
                address(),
                "MP_JWT_VERIFY_PUBLICKEY_LOCATION",
                key.toUri().toString());
    }

    /** The same, for the WAR's own check. */
    public Map<String, String> oidcSettings() {
        return Map.of(
                "GRAPH_AUTH",
                "oidc",
                "GRAPH_ACCOUNT_CLAIM",
                "tenant",
                "GRAPH_OIDC_ISSUER",
                address(),
                "GRAPH_OIDC_AUDIENCE",
                AUDIENCE);
    }

    /** Claims that pass, with some in YAML set or, where null, removed. */
    public ObjectNode claims(String changes) {
        long now = Instant.now().getEpochSecond();
        ObjectNode claims = Json.object()
                .put("iss", address())
                .put("aud", AUDIENCE)
                .put("sub", "subject")
                .put("iat", now - 7200)
                .put("exp", now + 3600)
                .setAll((ObjectNode) json(changes));
        return claims.removeNulls();
    }

    public ObjectNode claims(String account, String group, long secondsLeft) {
        return claims("{upn: principal}")
                .put("jti", UUID.randomUUID().toString())
                .put("sub", "subject-" + account)
                .put("tenant", account)
                .put("exp", Instant.now().getEpochSecond() + secondsLeft)
                .set("groups", Json.texts(List.of(group)));
    }

    public String token(String account, String group, long secondsLeft) {
        return sign(claims(account, group, secondsLeft));
    }

    public String sign(JsonNode claims) {
        return sign("{}", claims);
    }

    /** {@code header} is what differs from the usual one, in YAML. */
    public String sign(String header, JsonNode claims) {
        ObjectNode fields = Json.object()
                .put("alg", "RS256")
                .put("typ", "JWT")
                .put("kid", keyId)
                .setAll((ObjectNode) json(header));
        String signed = encode(Json.compact(fields)) + "." + encode(Json.compact(claims));
        try {
            Signature signature = Signature.getInstance("SHA256withRSA");
            signature.initSign(keys.getPrivate());
            signature.update(signed.getBytes(UTF_8));
            return signed + "." + encode(signature.sign());
        } catch (GeneralSecurityException e) {
            throw new AssertionError(e);
        }
    }

    /** Tokens that must be refused, by the words that the refusal has. */
    public Map<String, String> badTokens() {
        Function<String, ObjectNode> admin = changes -> claims("owner", "graph-admin", 3600)
                .<ObjectNode>setAll((ObjectNode) json(changes))
                .removeNulls();
        String good = sign(admin.apply("{}"));
        String other = sign(admin.apply("{sub: other}"));
        long now = Instant.now().getEpochSecond();
        Map<String, String> bad = new TreeMap<>(Map.of(
                "not a signed JWT", "nonsense",
                "expired (exp)", sign(admin.apply("{exp: " + (now - 2) + "}")),
                "no expiry", sign(admin.apply("{exp: null}")),
                "(nbf)", sign(admin.apply("{nbf: " + (now + 1800) + "}")),
                "issuer (iss)", sign(admin.apply("{iss: 'https://login.example.com'}")),
                "does not match", good.substring(0, good.lastIndexOf('.')) + other.substring(other.lastIndexOf('.')),
                "signed JWT", sign("{alg: none}", admin.apply("{}")).replaceFirst("[^.]*$", ""),
                "algorithm (alg)", sign("{alg: HS256}", admin.apply("{}"))));
        bad.putAll(Map.of(
                "only oidc: audience (aud) is \"billing", sign(admin.apply("{aud: [billing, account]}")),
                "only oidc: audience (aud) is missing", sign(admin.apply("{aud: null}")),
                "only oidc: does not publish", sign("{kid: unknown}", admin.apply("{}")),
                "only oidc: no access token", sign(admin.apply("{typ: ID}")),
                "only oidc: subject (sub)", sign(admin.apply("{sub: null}"))));
        return bad;
    }

    private static String encode(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
