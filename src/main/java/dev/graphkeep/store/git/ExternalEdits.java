package dev.graphkeep.store.git;

/** What becomes of changes that people make to a repository's files and do not commit. */
public enum ExternalEdits {
    /** Graphkeep commits them. */
    COMMIT,
    /** They are left for their author to commit. */
    HOLD
}
