package dev.graphkeep.http;

import java.util.Locale;

/** What a caller may do. Each role includes those before it. */
public enum Role {
    READER,
    WRITER,
    ADMIN;

    /** The group in a token that grants the role. */
    public String group() {
        return "graph-" + name().toLowerCase(Locale.ROOT);
    }
}
