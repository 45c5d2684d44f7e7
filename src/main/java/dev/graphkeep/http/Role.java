package dev.graphkeep.http;

import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** What a caller may do. Each role includes those before it. */
public enum Role {
    READER,
    /** May save drafts and fork, and can change nothing that engines run. */
    DRAFTER,
    WRITER,
    ADMIN;

    /** The group in a token that grants the role. */
    public String group() {
        return "graph-" + name().toLowerCase(Locale.ROOT);
    }

    /** The roles that some groups grant. */
    static Set<Role> among(Set<String> groups) {
        return Arrays.stream(values())
                .filter(role -> groups.contains(role.group()))
                .collect(Collectors.toSet());
    }
}
