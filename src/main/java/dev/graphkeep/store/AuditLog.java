package dev.graphkeep.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** Where a store keeps each account's audit trail. It only grows, and no purge or pruning touches it. */
public interface AuditLog {
    /** For a store that keeps none. */
    AuditLog NONE = new AuditLog() {
        @Override
        public void append(String account, ObjectNode record) {}

        @Override
        public List<Item> before(String account, long position, int limit) {
            return List.of();
        }
    };

    /** A record, and its place. Later records have higher positions. */
    record Item(long position, JsonNode record) {}

    /** Adds a record, which survives a power cut once this returns. */
    void append(String account, ObjectNode record);

    /** Up to {@code limit} of the records below a position, newest first. There are none only at the start. */
    List<Item> before(String account, long position, int limit);
}
