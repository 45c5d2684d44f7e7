package dev.graphkeep.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.util.DefaultResourceRetriever;
import com.nimbusds.jose.util.ResourceRetriever;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import dev.graphkeep.document.TooLargeException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.net.UnknownHostException;
import java.text.ParseException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * What an OpenID Connect provider publishes. A server can start while the provider is down, and the last good answer
 * serves while it is.
 *
 * <p>A token with an unknown key makes it fetch again at once. Nimbus's own cache would wait half a minute between such
 * fetches, and refuse a new key until then. Here a few may come together, and after those one every two seconds.
 */
public final class Provider {
    private static final Logger LOG = Logger.getLogger(Provider.class.getName());

    /** How long a key that the provider has withdrawn is still taken. */
    private static final long FRESH_FOR = TimeUnit.MINUTES.toNanos(5);

    private static final long FETCH_EVERY = TimeUnit.SECONDS.toNanos(2);
    private static final int BURST = 5;

    private final String issuer;
    private final LongSupplier clock;
    private final ResourceRetriever retriever = new DefaultResourceRetriever(3000, 3000, 1 << 20);
    private final ReentrantLock fetching = new ReentrantLock();
    private volatile @Nullable Published published;
    private volatile @Nullable String problem;

    /** The time by which all fetches so far will have been earned. */
    private long earnedAt;

    /** One answer. {@code issuer} is as the provider spells it. */
    public record Published(String issuer, JsonNode configuration, JWKSet keys, long fetchedAt) {
        /** One of the provider's addresses, if it has that one and it is safe to use. */
        public Optional<String> endpoint(String name) {
            return Optional.of(configuration.path(name).asText()).filter(OidcSettings::isSecure);
        }
    }

    /** {@code clock} gives nanoseconds. */
    public Provider(String issuer, LongSupplier clock) {
        this.issuer = issuer;
        this.clock = clock;
        this.earnedAt = clock.getAsLong();
    }

    /** Whether a name is this provider's. People add or drop the last slash when they copy one. */
    boolean isNamed(String name) {
        return withoutSlash(name).equals(withoutSlash(issuer));
    }

    private static String withoutSlash(String address) {
        return address.replaceFirst("/$", "");
    }

    /** Why the last fetch failed, if it did. */
    public Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    /** Fetches ahead of the first token, so that a wrong address shows in the log and in health at once. */
    public void prefetch() {
        try {
            current();
        } catch (ProviderUnavailableException e) {
            LOG.log(Level.FINE, "The first token makes it try again", e);
        }
    }

    /** The last answer, fetched again if it is old. Only one caller waits for that. */
    public Published current() {
        Published known = published;
        if (known != null && (clock.getAsLong() - known.fetchedAt() < FRESH_FOR || fetching.isLocked())) {
            return known;
        }
        return newerThan(known);
    }

    /** A later answer than one that has proved too old, or that one again if no fetch is allowed or possible now. */
    Published newerThan(@Nullable Published known) {
        // Nobody queues for a provider that is failing, since each try may take seconds.
        if (problem == null) {
            fetching.lock();
        } else if (!fetching.tryLock()) {
            return last();
        }
        try {
            long now = clock.getAsLong();
            Published latest = published;
            boolean refreshed = latest != null && (known == null || latest.fetchedAt() != known.fetchedAt());
            if (!refreshed && earnedAt - now < BURST * FETCH_EVERY - FETCH_EVERY / 2) {
                earnedAt = (earnedAt - now > 0 ? earnedAt : now) + FETCH_EVERY;
                fetch();
            }
            return last();
        } finally {
            fetching.unlock();
        }
    }

    private Published last() {
        return Optional.ofNullable(published)
                .orElseThrow(() -> new ProviderUnavailableException(String.valueOf(problem)));
    }

    private void fetch() {
        String address = withoutSlash(issuer) + "/.well-known/openid-configuration";
        try {
            JsonNode configuration = Syntax.JSON.read(read(address).getBytes(UTF_8));
            String named = configuration.path("issuer").asText();
            if (!isNamed(named)) {
                throw new IOException(
                        "it calls itself " + Text.quote(named) + ", and GRAPH_OIDC_ISSUER must be the same");
            }
            String keys = configuration.path("jwks_uri").asText();
            if (!OidcSettings.isSecure(keys)) {
                throw new IOException("its jwks_uri is no https address");
            }
            address = keys;
            published = new Published(named, configuration, JWKSet.parse(read(keys)), clock.getAsLong());
            problem = null;
        } catch (IOException | ParseException | DocumentException | TooLargeException | IllegalArgumentException e) {
            String reason = Text.oneLine(address + ": "
                    + (e instanceof FileNotFoundException
                            ? "not found"
                            : e instanceof UnknownHostException ? "unknown host" : e.getMessage()));
            LOG.log(
                    problem == null ? Level.WARNING : Level.FINE,
                    "The identity provider's keys cannot be fetched: " + reason);
            problem = reason;
            // A provider that is down is left alone for a moment, however long this try took.
            earnedAt = clock.getAsLong() + BURST * FETCH_EVERY;
        }
    }

    private String read(String address) throws IOException {
        return retriever.retrieveResource(URI.create(address).toURL()).getContent();
    }
}
