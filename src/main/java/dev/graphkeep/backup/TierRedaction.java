package dev.graphkeep.backup;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.Guard;
import dev.graphkeep.follow.Follower;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.journal.JournalRedaction;
import dev.graphkeep.journal.Line;
import dev.graphkeep.journal.Lines;
import dev.graphkeep.store.GraphStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Erases a text from a tier: from the journals of a graph and its forks, purged ones and earlier histories too. */
record TierRedaction(GraphStore store, TierSettings settings, Follower.Erasure erasure) {
    /** Returns the journals that held it. */
    List<String> run() throws IOException {
        List<TierFolder> tiers = new ArrayList<>(List.of(new TierFolder(settings.folder())));
        Path earlier = settings.folder().resolve(Tier.EARLIER);
        Disk.names(earlier).stream().sorted().forEach(name -> tiers.add(new TierFolder(earlier.resolve(name))));
        if (Files.exists(settings.folder()) && !Files.isDirectory(settings.folder())) {
            throw new IOException("its path is not a folder");
        }
        Set<GraphKey> family = family(tiers);
        List<String> found = new ArrayList<>();
        for (TierFolder tier : tiers) {
            for (GraphKey key : tier.keys()) {
                if (family.contains(key) && redact(tier, key, tier.equals(tiers.get(0)))) {
                    found.add("tier " + settings.name() + ": "
                            + settings.folder()
                                    .relativize(TierSettings.folderOf(tier.folder(), key)
                                            .resolve(Journal.FILE)));
                }
            }
        }
        return found;
    }

    /** A fork that the store has purged is known only here. */
    private Set<GraphKey> family(List<TierFolder> tiers) throws IOException {
        List<Map.Entry<GraphKey, GraphKey>> parents = new ArrayList<>();
        for (TierFolder tier : tiers) {
            for (GraphKey key : tier.keys()) {
                if (key.account().equals(erasure.graphs().get(0).account())) {
                    newest(tier, key)
                            .map(entry -> entry.standing().forkedFrom())
                            .ifPresent(base -> parents.add(Map.entry(key, key.sibling(base.graph()))));
                }
            }
        }
        Set<GraphKey> family = new HashSet<>(erasure.graphs());
        for (boolean grew = true; grew; ) {
            grew = family.addAll(parents.stream()
                    .filter(fork -> family.contains(fork.getValue()))
                    .map(Map.Entry::getKey)
                    .toList());
        }
        // One that the store has and does not redact must stay as the store has it.
        family.removeIf(
                key -> !erasure.graphs().contains(key) && store.find(key).isPresent());
        return family;
    }

    private static Optional<Entry> newest(TierFolder tier, GraphKey key) throws IOException {
        try (Lines lines = tier.journal(key).file().open()) {
            return Optional.ofNullable(lines.wholeBefore(lines.size())).map(Line::entry);
        }
    }

    /**
     * A journal that has missed an earlier redaction keeps its count, so that the tier writes it anew from the store.
     */
    private boolean redact(TierFolder tier, GraphKey key, boolean current) throws IOException {
        JournalRedaction journal = new JournalRedaction(tier.journal(key).file(), erasure.redaction());
        if (erasure.dryRun()) {
            return journal.isNeeded();
        }
        Path folder = TierSettings.folderOf(tier.folder(), key);
        try (Guard guard = Tier.guard(folder, key)) {
            Disk.sweep(folder);
            long count = current ? erasure.counts().getOrDefault(key, -1L) : -1;
            boolean needed = journal.isNeeded();
            if (needed || count > 0) {
                journal.run(old -> old + 1 == count ? count : old, List.of());
            }
            return needed;
        }
    }
}
