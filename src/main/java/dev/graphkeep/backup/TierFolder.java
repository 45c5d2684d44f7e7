package dev.graphkeep.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Standing;
import dev.graphkeep.history.VersionRef;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.journal.Line;
import dev.graphkeep.journal.Lines;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a tier's folder holds: a journal for each graph, a mark on those that were purged, and each account's active
 * dataset.
 */
public record TierFolder(Path folder) {
    Journal journal(GraphKey key) {
        return new Journal(TierSettings.folderOf(folder, key), key.id());
    }

    private Path purgeMark(GraphKey key) {
        return TierSettings.folderOf(folder, key).resolve("purged");
    }

    private Path pointer(String account) {
        return folder.resolve("active-datasets").resolve(account + ".txt");
    }

    /** The graphs that have a journal, by account and id. */
    public List<GraphKey> keys() throws IOException {
        List<GraphKey> keys = new ArrayList<>();
        for (String account : names(folder.resolve("graphs"))) {
            names(folder.resolve("graphs").resolve(account)).forEach(id -> keys.add(new GraphKey(account, id)));
        }
        keys.removeIf(key -> !Files.exists(TierSettings.folderOf(folder, key).resolve(Journal.FILE)));
        return keys;
    }

    private static List<String> names(Path parent) throws IOException {
        return Disk.names(parent).stream().filter(GraphKey::isName).sorted().toList();
    }

    public boolean isPurged(GraphKey key) {
        return Files.exists(purgeMark(key));
    }

    void markPurged(GraphKey key, boolean purged) throws IOException {
        Path graph = TierSettings.folderOf(folder, key);
        if (purged && Files.isDirectory(graph)) {
            Disk.replace(purgeMark(key), new byte[0]);
        } else if (!purged && isPurged(key)) {
            Files.deleteIfExists(purgeMark(key));
            Disk.syncFolder(graph);
        }
    }

    boolean isActiveDataset(GraphKey key) throws IOException {
        return Disk.read(pointer(key.account()))
                .filter(bytes -> new String(bytes, UTF_8).strip().equals(key.id()))
                .isPresent();
    }

    void markActiveDataset(GraphKey key) throws IOException {
        if (!isActiveDataset(key)) {
            Disk.createFolder(folder.resolve("active-datasets"));
            Disk.replace(pointer(key.account()), (key.id() + "\n").getBytes(UTF_8));
        }
    }

    /** What is held of a graph, on one line. Only the ends of its journal are read. */
    public String describe(GraphKey key) throws IOException {
        try (Lines lines = journal(key).file().open()) {
            Line first = lines.wholeFrom(0);
            Line last = lines.wholeBefore(lines.size());
            if (first == null || last == null) {
                return "no whole record";
            }
            Entry newest = last.entry();
            Standing standing = newest.standing();
            VersionRef base = standing.forkedFrom();
            return Stream.of(
                            (first.entry().version() == newest.version()
                                            ? "version "
                                            : "versions " + first.entry().version() + " to ")
                                    + newest.version(),
                            standing.activeVersion() == 0 ? "only drafts" : "active " + standing.activeVersion(),
                            "last changed " + Timestamps.format(newest.byline().time()),
                            newest.outline().isConversation() ? "conversation" : "",
                            base == null ? "" : "fork of " + base.graph() + "@" + base.version(),
                            last.header().has(Tier.NODES) ? "some nodes only" : "",
                            standing.deleted() ? "deleted" : "",
                            isPurged(key) ? "purged" : "",
                            isActiveDataset(key) ? "the active dataset" : "")
                    .filter(part -> !part.isEmpty())
                    .collect(Collectors.joining(", "));
        }
    }
}
