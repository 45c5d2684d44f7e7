package dev.graphkeep.template;

/** What a save does with config keys that the template's {@code configSchema} does not know. */
public enum UnknownConfigKeys {
    /** Remove them before saving, and warn. */
    STRIP,
    /** Save them. */
    KEEP,
    /** Refuse the save. */
    REJECT
}
