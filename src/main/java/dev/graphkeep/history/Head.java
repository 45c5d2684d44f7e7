package dev.graphkeep.history;

import dev.graphkeep.graph.Graph;
import org.jspecify.annotations.Nullable;

/** A graph as it is now: its newest entry and its newest version. */
public record Head(Entry entry, Snapshot snapshot) {
    public static Head of(Entry entry, Graph graph) {
        return new Head(entry, Snapshot.of(entry, graph));
    }

    /** The head after one more entry. A move keeps the snapshot, and with it the encoded document. */
    public static Head after(@Nullable Head head, Entry entry, Graph graph) {
        return head != null && !entry.isCommit() ? new Head(entry, head.snapshot) : of(entry, graph);
    }

    /** Whether two heads, either of which may be absent, stand at the same entry. */
    public static boolean same(@Nullable Head a, @Nullable Head b) {
        return a == null ? b == null : (b != null && a.entry.isSameAs(b.entry));
    }

    public long version() {
        return entry.version();
    }

    public Graph graph() {
        return snapshot.graph();
    }

    public Standing standing() {
        return entry.standing();
    }
}
