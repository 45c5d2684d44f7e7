package dev.graphkeep.service;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Standing;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides what an entry does to what engines run: who may append it, and what the audit trail says of it. */
final class Publishing {
    static final String KEPT_AS_DRAFT = "It is saved as a draft, since only graph-writer may publish";

    private Publishing() {}

    /** Whether a save that says nothing of activation has to be a draft. */
    static boolean forcesDraft(Intent intent) {
        return !intent.actor().mayPublish() && intent.activation() == Intent.Activation.IF_CHANGED;
    }

    /** Every write passes here, so no route needs a rule of its own. */
    static void requireAllowed(@Nullable Head head, Entry entry, Intent intent) {
        if (intent.actor().mayPublish()) {
            return;
        }
        Standing before = head == null ? Standing.NEW : head.standing();
        Standing after = entry.standing();
        if (after.activeVersion() != before.activeVersion()) {
            throw new PublishRefusedException("change the active version");
        }
        if (after.deleted() != before.deleted()) {
            throw new PublishRefusedException(after.deleted() ? "delete the graph" : "bring a deleted graph back");
        }
        if (entry.outline().isConversation()
                || (head != null && head.entry().outline().isConversation())) {
            throw new PublishRefusedException("change a conversation");
        }
    }

    /**
     * A save on top of the active version is in the history alone, or each keystroke would be audited. A merge or a
     * fork publishes someone else's work.
     */
    static Optional<Audit.Action> audited(@Nullable Head head, Entry entry) {
        if (head == null) {
            return Optional.of(Audit.Action.ACTIVATED)
                    .filter(any -> entry.standing().forkedFrom() != null
                            && entry.standing().activeVersion() > 0);
        }
        Standing before = head.standing();
        Standing after = entry.standing();
        if (after.deleted() != before.deleted()) {
            return Optional.of(after.deleted() ? Audit.Action.DELETED : Audit.Action.RESTORED);
        }
        boolean ordinary = entry.isCommit() && entry.mergedFrom() == null && before.activeVersion() == entry.previous();
        return after.activeVersion() == before.activeVersion() || ordinary
                ? Optional.empty()
                : Optional.of(Audit.Action.ACTIVATED);
    }

    static ObjectNode details(Audit.Action action, @Nullable Head head, Entry entry) {
        long active = entry.standing().activeVersion();
        return action == Audit.Action.ACTIVATED
                ? Json.object()
                        .put("version", active)
                        .put("previous", head == null ? 0 : head.standing().activeVersion())
                : Json.object()
                        .put("version", entry.version())
                        .put("active", !entry.standing().deleted() && active == entry.version());
    }
}
