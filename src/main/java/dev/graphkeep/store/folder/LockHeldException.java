package dev.graphkeep.store.folder;

import dev.graphkeep.store.StoreException;
import java.io.IOException;

/** Another program holds a lock that a write needs. Nothing was committed, and a save tries again until its deadline. */
public final class LockHeldException extends IOException {
    private final StoreException outcome;

    /** {@code outcome} is the answer to a save whose deadline passes first. */
    public LockHeldException(StoreException outcome) {
        super(outcome.getMessage());
        this.outcome = outcome;
    }

    StoreException outcome() {
        return outcome;
    }
}
