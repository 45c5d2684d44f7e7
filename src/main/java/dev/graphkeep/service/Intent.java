package dev.graphkeep.service;

import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Receipt;
import dev.graphkeep.store.Deadline;
import org.jspecify.annotations.Nullable;

/**
 * What a writer asks for beside the content.
 *
 * @param activation what becomes of the active version
 * @param merge whether a stale base is merged with the head, and not refused
 * @param dryRun whether to stop short of writing
 * @param deadline by when the save must have its locks
 * @param skipNoise whether a change of the editor's state alone counts as none
 * @param receipt which request this is, if a repeat of it is to change nothing
 */
public record Intent(
        Base base,
        Author author,
        String message,
        Activation activation,
        Deadline deadline,
        boolean merge,
        Resolutions resolutions,
        boolean dryRun,
        boolean skipNoise,
        @Nullable Receipt receipt,
        Actor actor) {
    public Intent(
            Base base,
            Author author,
            String message,
            Activation activation,
            Deadline deadline,
            boolean merge,
            Resolutions resolutions,
            boolean dryRun,
            boolean skipNoise,
            @Nullable Receipt receipt) {
        this(base, author, message, activation, deadline, merge, resolutions, dryRun, skipNoise, receipt, Actor.ANYONE);
    }

    public Intent(
            Base base,
            Author author,
            String message,
            Activation activation,
            Deadline deadline,
            boolean merge,
            Resolutions resolutions,
            boolean dryRun) {
        this(base, author, message, activation, deadline, merge, resolutions, dryRun, false, null);
    }

    /** A plain save. */
    public static Intent of(Base base, Author author, String message, Deadline deadline) {
        return new Intent(base, author, message, Activation.IF_CHANGED, deadline, false, Resolutions.NONE, false);
    }

    /** What a save does with the active version. */
    public enum Activation {
        /**
         * A new version becomes active. Saving unchanged content moves nothing, so an autosave cannot undo a rollback.
         */
        IF_CHANGED,
        /** The head becomes active, even if the content is unchanged. */
        ALWAYS,
        /** The new version is a draft. */
        NEVER
    }

    public Intent by(Actor given) {
        return new Intent(
                base, author, message, activation, deadline, merge, resolutions, dryRun, skipNoise, receipt, given);
    }

    public Intent resolving(Resolutions given) {
        return new Intent(base, author, message, activation, deadline, merge, given, dryRun, skipNoise, receipt, actor);
    }

    /** This intent, for a version that does not become active. */
    public Intent asDraft() {
        return new Intent(
                base,
                author,
                message,
                Activation.NEVER,
                deadline,
                merge,
                resolutions,
                dryRun,
                skipNoise,
                receipt,
                actor);
    }

    /** This intent, with a message if it has none. */
    public Intent orMessage(String fallback) {
        return message.isEmpty()
                ? new Intent(
                        base,
                        author,
                        fallback,
                        activation,
                        deadline,
                        merge,
                        resolutions,
                        dryRun,
                        skipNoise,
                        receipt,
                        actor)
                : this;
    }

    Byline byline(Proposal proposal, boolean created, boolean unchanged) {
        return Byline.now(author, message)
                .withReceipt(
                        receipt == null
                                ? null
                                : receipt.withOutcome(created, proposal.merged(), unchanged, proposal.warnings()));
    }
}
