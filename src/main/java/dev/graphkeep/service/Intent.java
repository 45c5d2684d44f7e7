package dev.graphkeep.service;

import dev.graphkeep.history.Author;
import dev.graphkeep.history.Byline;
import dev.graphkeep.store.Deadline;

/**
 * What a writer asks for beside the content.
 *
 * @param activation what becomes of the active version
 * @param deadline by when the save must have its locks
 */
public record Intent(Base base, Author author, String message, Activation activation, Deadline deadline) {
    /** What a save does with the active version. */
    public enum Activation {
        /** A new version becomes active. Saving unchanged content moves nothing, so an autosave cannot undo a rollback. */
        IF_CHANGED,
        /** The head becomes active, even if the content is unchanged. */
        ALWAYS,
        /** The new version is a draft. */
        NEVER
    }

    public Intent from(Base other) {
        return new Intent(other, author, message, activation, deadline);
    }

    /** This intent, with a message if it has none. */
    Intent orMessage(String fallback) {
        return message.isEmpty() ? new Intent(base, author, fallback, activation, deadline) : this;
    }

    Byline byline() {
        return Byline.now(author, message);
    }
}
