package dev.graphkeep.journal;

/** What a replay does at a damaged line that has good lines after it. */
public enum TornWrite {
    /** Stop, and name the version. */
    ABORT,
    /** Go on without it, and report what was lost. */
    SKIP
}
