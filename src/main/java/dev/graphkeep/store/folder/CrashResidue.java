package dev.graphkeep.store.folder;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.tree.Content;
import dev.graphkeep.store.tree.Meta;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The files that a crash may have left behind the ledger. A crash can leave a file as some save wrote it, cut short, or
 * missing where a version has none. It cannot make up content, so any other difference is someone's edit.
 */
final class CrashResidue {
    private final Map<Slot, Map.Entry<String, Content.Part>> readable = new HashMap<>();
    private final Set<Slot> unreadable = new HashSet<>();
    private final Set<Slot> slots = new HashSet<>();

    private CrashResidue(WorkingTree.Scan scan) {
        scan.files().forEach((path, file) -> {
            if (file.content() instanceof Content.Part part) {
                readable.put(part.slot(), Map.entry(path, part));
            } else {
                unreadable.add(Slot.namedBy(path));
            }
        });
    }

    /** The slots of a tree that may be residue, given that it once held all of version {@code since}. */
    static Predicate<Slot> in(WorkingTree.Scan scan, long since, Head head, Ledger ledger) throws IOException {
        Predicate<Slot> written = since >= head.version() ? slot -> false : ledger.writtenSince(since, head);
        if (!written.test(Slot.META)) {
            return written;
        }
        CrashResidue residue = new CrashResidue(scan);
        Snapshot base;
        try {
            base = since == 0 ? Snapshot.unsaved("") : ledger.read(since);
        } catch (HistoryException e) {
            // With nothing to compare to, the ledger wins, and the files are put aside.
            return written;
        }
        try {
            residue.compareWithLog(base, head, ledger);
        } catch (HistoryException e) {
            residue.compareWithReadableVersions(base, head, ledger);
        }
        if (scan.meta().filter(meta -> ledger.isPublished(head, meta)).isEmpty()) {
            residue.slots.add(Slot.META);
        }
        return written.and(residue.slots::contains);
    }

    private void compareWithLog(Snapshot base, Head head, Ledger ledger) throws IOException {
        Snapshot before = base;
        for (Position at = Position.of(base.version()); at.version() < head.version(); ) {
            for (Event event : ledger.log(at, head.entry().position(), 1000)) {
                Delta delta = Delta.applying(before.graph(), event.changes());
                before = compare(before, Snapshot.of(event.entry(), delta.after()), delta);
                at = event.entry().position();
            }
        }
    }

    private void compareWithReadableVersions(Snapshot base, Head head, Ledger ledger) throws IOException {
        Snapshot after = head.snapshot();
        for (Entry entry :
                ledger.versions(head.version(), Math.toIntExact(Math.min(head.version() - base.version(), 1000)))) {
            try {
                Snapshot before = entry.version() <= base.version() ? base : ledger.read(entry.version());
                compare(before, after, Delta.between(before.graph(), after.graph()));
                after = before;
            } catch (HistoryException e) {
                // A file of that version cannot be recognised, and stays as an edit.
            }
        }
        compare(base, after, Delta.between(base.graph(), after.graph()));
    }

    private Snapshot compare(Snapshot before, Snapshot after, Delta delta) {
        for (Slot slot : Slot.changedBy(delta)) {
            if (!slots.contains(slot) && (mayBeLeftFrom(before, slot) || mayBeLeftFrom(after, slot))) {
                slots.add(slot);
            }
        }
        return after;
    }

    private boolean mayBeLeftFrom(Snapshot version, Slot slot) {
        Optional<Content.Part> written = Content.of(version, slot);
        Map.Entry<String, Content.Part> file = readable.get(slot);
        if (file == null) {
            return written.isEmpty() || unreadable.contains(slot);
        }
        Content.Part found = file.getValue();
        // JSON that is cut short never parses.
        return found.agreesWith(version)
                || (Syntax.ofFile(file.getKey()).equals(Optional.of(Syntax.YAML))
                        && written.filter(whole -> isStartOf(comparable(found), comparable(whole)))
                                .isPresent());
    }

    private static JsonNode comparable(Content.Part part) {
        return part instanceof Meta meta
                ? new Meta(meta.version(), Instant.EPOCH, meta.properties(), Json.object()).toJson()
                : part.toJson();
    }

    /** Whether a value is what the start of another's YAML may parse to, in any style. */
    private static boolean isStartOf(JsonNode start, JsonNode whole) {
        if (whole.isMissingNode()) {
            return false;
        }
        if (start.isValueNode()) {
            return start.isNull()
                    || whole.isContainerNode()
                    || whole.asText().startsWith(start.asText().stripTrailing());
        }
        List<Map.Entry<JsonNode, JsonNode>> differing = (start.isArray()
                        ? IntStream.range(0, start.size()).mapToObj(i -> Map.entry(start.path(i), whole.path(i)))
                        : start.propertyStream().map(field -> Map.entry(field.getValue(), whole.path(field.getKey()))))
                .filter(pair -> !Json.same(pair.getKey(), pair.getValue()))
                .toList();
        return start.getNodeType() == whole.getNodeType()
                && differing.size() <= 1
                && differing.stream().allMatch(pair -> isStartOf(pair.getKey(), pair.getValue()));
    }
}
