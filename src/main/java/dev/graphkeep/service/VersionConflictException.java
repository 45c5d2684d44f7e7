package dev.graphkeep.service;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Snapshot;

/** The writer did not start from the current version. Nothing was changed. */
public final class VersionConflictException extends RuntimeException {
    private final transient Snapshot current;

    VersionConflictException(GraphKey key, Base base, Snapshot current) {
        this(
                "Graph \"" + key.id() + "\" is at version " + current.version() + ", but " + describe(base, current),
                current);
    }

    private VersionConflictException(String message, Snapshot current) {
        super(message);
        this.current = current;
    }

    static VersionConflictException taken(GraphKey key, Snapshot current) {
        return new VersionConflictException(
                "Graph \"" + key.id() + "\" exists already, though it may be deleted", current);
    }

    private static String describe(Base base, Snapshot current) {
        if (base instanceof Base.Exact exact
                && exact.updatedAt() != null
                && exact.redactions() < current.redactions()) {
            return "the ETag in If-Match is from before a redaction";
        }
        if (!(base instanceof Base.Exact exact) || exact.version() == current.version()) {
            return "the ETag in If-Match belongs to another graph";
        }
        return exact.version() == 0
                ? "the request names no version, or 0, which is for a new graph"
                : "the request is based on version " + exact.version();
    }

    public Snapshot current() {
        return current;
    }
}
