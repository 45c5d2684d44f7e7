package dev.graphkeep.setup;

import dev.graphkeep.backup.TierSettings;
import dev.graphkeep.document.ReadLimits;
import dev.graphkeep.feed.Feed;
import dev.graphkeep.history.Author;
import dev.graphkeep.remote.RemoteSettings;
import dev.graphkeep.service.Limits;
import dev.graphkeep.service.Retention;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.template.UnknownConfigKeys;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Every setting, read and checked at the start. {@code docs/settings.md} says what each means.
 *
 * @param dataset the id that {@code /api/graph} is fixed to, if it is
 * @param templates the file or folder of the template registry, if there is one
 * @param author the author of a save that names none
 */
public record Settings(
        StoreSettings store,
        Optional<String> dataset,
        Optional<Path> templates,
        UnknownConfigKeys unknownConfigKeys,
        Author author,
        Limits limits,
        long bodyBytes,
        long aliasBytes,
        Feed.Timing feed,
        AccessSettings access,
        boolean mirror,
        Retention.Policy retention,
        EngineSettings engine,
        List<TierSettings> tiers,
        List<RemoteSettings> remotes) {
    /** Settings with no remotes. */
    public Settings(
            StoreSettings store,
            Optional<String> dataset,
            Optional<Path> templates,
            UnknownConfigKeys unknownConfigKeys,
            Author author,
            Limits limits,
            long bodyBytes,
            long aliasBytes,
            Feed.Timing feed,
            AccessSettings access,
            boolean mirror,
            Retention.Policy retention,
            EngineSettings engine,
            List<TierSettings> tiers) {
        this(
                store,
                dataset,
                templates,
                unknownConfigKeys,
                author,
                limits,
                bodyBytes,
                aliasBytes,
                feed,
                access,
                mirror,
                retention,
                engine,
                tiers,
                List.of());
    }

    /** Reads the settings, or throws a {@link SettingException} for the first that is bad. */
    public static Settings read(Source source) {
        StoreSettings store = StoreSettings.read(source);
        Limits usual = Limits.DEFAULT;
        return new Settings(
                store,
                StoreSettings.dataset(source),
                source.path("GRAPH_TEMPLATES_PATH"),
                source.choice(
                        "GRAPH_UNKNOWN_CONFIG_KEYS",
                        store.kind() == StoreSettings.Kind.GIT ? UnknownConfigKeys.KEEP : UnknownConfigKeys.STRIP),
                new Author(
                        source.text("GRAPH_AUTHOR_NAME").orElse("Graphkeep"),
                        source.text("GRAPH_AUTHOR_EMAIL").orElse("graphkeep@localhost")),
                new Limits(
                        source.count("GRAPH_MAX_NODES", usual.nodes(), 1),
                        source.count("GRAPH_MAX_EDGES", usual.edges(), 0),
                        (int) source.number(
                                "GRAPH_MAX_NESTING", usual.nesting(), 8, ReadLimits.DEEPEST_GRAPH.nesting()),
                        source.count("GRAPH_MAX_ID_BYTES", usual.idBytes(), 1)),
                source.number("GRAPH_MAX_BODY_BYTES", 128L << 20, 1, 1L << 30),
                source.number("GRAPH_MAX_ALIAS_BYTES", 16L << 20, 0, 1L << 30),
                new Feed.Timing(
                        source.millis("GRAPH_HEARTBEAT_MS", 10_000), source.millis("GRAPH_STALL_TIMEOUT_MS", 30_000)),
                AccessSettings.read(source),
                mirror(source, store),
                new Retention.Policy(
                        source.count("GRAPH_RETAIN_VERSIONS", 0, 1),
                        Duration.ofDays(source.number("GRAPH_RETAIN_DAYS", 0, 1, 100_000)),
                        source.millis("GRAPH_PRUNE_EVERY_MS", 600_000)),
                EngineSettings.read(source),
                Tiers.read(source),
                Remotes.read(source));
    }

    public Optional<Path> tierFolder(String name) {
        return tiers.stream()
                .filter(tier -> tier.name().equalsIgnoreCase(name))
                .map(TierSettings::folder)
                .findFirst();
    }

    private static boolean mirror(Source source, StoreSettings store) {
        boolean on = source.flag("GRAPH_MIRROR");
        if (on && store.kind() == StoreSettings.Kind.POSTGRES) {
            throw new SettingException(
                    "GRAPH_MIRROR is for the filesystem and Git stores; with GRAPH_STORE=postgres, query pipeline_graphs");
        }
        if (on) {
            store.database().requireFor("GRAPH_MIRROR");
        }
        return on;
    }

    /** For a command, which works on the store and leaves Kafka to the servers. */
    public Settings withoutEngine() {
        return new Settings(
                store,
                dataset,
                templates,
                unknownConfigKeys,
                author,
                limits,
                bodyBytes,
                aliasBytes,
                feed,
                access,
                mirror,
                retention,
                EngineSettings.read(Source.of(Map.of())),
                tiers,
                remotes);
    }

    /** The limits on a request's body. */
    public ReadLimits readLimits() {
        return new ReadLimits(limits.nesting(), aliasBytes);
    }

    /** The time by which a save that starts now must have its locks. */
    public Deadline deadline() {
        return Deadline.in(store.lockTimeout());
    }
}
