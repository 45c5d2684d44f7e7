package dev.graphkeep.service;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.AuditLog;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.logging.Logger;

/**
 * The audit trail. A record is written before what it tells of, so a crash can leave a record of something that did not
 * happen, and never the reverse. It holds no content and no message, so that a redaction need not touch it.
 */
public record Audit(GraphStore store) {
    private static final Logger TRAIL = Logger.getLogger("dev.graphkeep.audit");
    private static final Logger LOG = Logger.getLogger(Audit.class.getName());
    private static final int PAGE = 500;

    /** What was done. */
    public enum Action {
        ACTIVATED,
        DELETED,
        PURGED,
        REDACTED,
        RESTORED,
        PRUNED,
        SYNCED,
        /** The account's active dataset. */
        SWITCHED;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }

        private boolean erases() {
            return this == PURGED || this == REDACTED || this == PRUNED;
        }
    }

    /** Who does something. */
    public record Who(Author author, Actor actor) {
        public static Who of(Intent intent) {
            return new Who(intent.author(), intent.actor());
        }

        /** The server, doing what its settings ask. */
        public static Who server(String job) {
            return new Who(new Author("Graphkeep", ""), new Actor(job, true));
        }
    }

    /**
     * Records something that is done to a graph, and then does it. If that fails, a second record says so.
     *
     * @throws StoreException if it would erase something and the record cannot be stored
     */
    public <T> T recording(Action action, GraphKey key, Who who, ObjectNode details, Supplier<T> work) {
        ObjectNode named = Json.object().put("graph", key.id()).setAll(details);
        record(action, key.account(), who, named);
        try {
            return work.get();
        } catch (RuntimeException e) {
            keepOrWarn(
                    key.account(),
                    toJson(action, key.account(), who, named)
                            .put("outcome", e instanceof StoreException.OutcomeUnknown ? "unknown" : "failed"));
            throw e;
        }
    }

    public void record(Action action, String account, Who who, ObjectNode details) {
        ObjectNode record = toJson(action, account, who, details);
        if (action.erases()) {
            store.auditLog().append(account, record);
            log(record);
        } else {
            // A rollback must not wait for the trail to be mended.
            keepOrWarn(account, record);
        }
    }

    private void keepOrWarn(String account, ObjectNode record) {
        log(record);
        try {
            store.auditLog().append(account, record);
        } catch (StoreException e) {
            LOG.warning("An audit record is only in the log: " + e.getMessage());
        }
    }

    private static void log(ObjectNode record) {
        TRAIL.info(Text.oneLine(record.toString()));
    }

    private static ObjectNode toJson(Action action, String account, Who who, ObjectNode details) {
        ObjectNode record = Json.object()
                .put("time", Timestamps.format(Timestamps.now()))
                .put("action", action.label())
                .put("account", account);
        record.setAll(details);
        record.set("author", who.author().toJson());
        return who.actor().id().isEmpty()
                ? record
                : record.put("actor", who.actor().id());
    }

    /** An account's records that pass a filter, newest first, from below a position. */
    public Graphs.Page<AuditLog.Item> page(String account, long before, Predicate<JsonNode> filter, int limit) {
        List<AuditLog.Item> found = new ArrayList<>();
        for (long position = before; position > 0 && found.size() <= limit; ) {
            List<AuditLog.Item> items = store.auditLog().before(account, position, PAGE);
            items.stream().filter(item -> filter.test(item.record())).forEach(found::add);
            position = items.isEmpty() ? 0 : items.get(items.size() - 1).position();
        }
        return Graphs.Page.of(found, limit, item -> String.valueOf(item.position()));
    }
}
