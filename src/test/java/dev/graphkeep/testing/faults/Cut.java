package dev.graphkeep.testing.faults;

/** What a sudden stop does to all that was not synced. */
public enum Cut {
    /** Only the process dies, so everything stays. */
    KILL,
    /** All of it is lost. */
    DROP,
    /** Names and lengths stay, and the content is zeros. */
    ZERO,
    /** Each name and each file goes its own way. */
    MIXED
}
