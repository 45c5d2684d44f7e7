package dev.graphkeep.history;

import org.jspecify.annotations.Nullable;

/**
 * The state of a graph that is not part of any version.
 *
 * @param activeVersion the version that engines run, or 0 while there are only drafts
 * @param deleted whether the graph is hidden
 * @param forkedFrom the version that the graph was forked from, if it is a fork
 */
public record Standing(
        long activeVersion, boolean deleted, @Nullable VersionRef forkedFrom) {
    public static final Standing NEW = new Standing(0, false, null);

    public Standing withActive(long version) {
        return new Standing(version, deleted, forkedFrom);
    }

    public Standing withDeleted(boolean hidden) {
        return new Standing(activeVersion, hidden, forkedFrom);
    }
}
