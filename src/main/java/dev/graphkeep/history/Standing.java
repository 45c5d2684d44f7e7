package dev.graphkeep.history;

import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The state of a graph that is not part of any version.
 *
 * @param activeVersion the version that engines run, or 0 while there are only drafts
 * @param deleted whether the graph is hidden
 * @param forkedFrom the version that the graph was forked from, if it is a fork
 * @param tags its named versions, sorted by name
 * @param redactions how often its history has been rewritten to erase a text; a rewrite sets this in every entry
 */
public record Standing(
        long activeVersion, boolean deleted, @Nullable VersionRef forkedFrom, Map<String, Tag> tags, long redactions) {
    public static final Standing NEW = new Standing(0, false, null);

    public Standing(long activeVersion, boolean deleted, @Nullable VersionRef forkedFrom) {
        this(activeVersion, deleted, forkedFrom, Map.of(), 0);
    }

    public Standing withActive(long version) {
        return new Standing(version, deleted, forkedFrom, tags, redactions);
    }

    public Standing withDeleted(boolean hidden) {
        return new Standing(activeVersion, hidden, forkedFrom, tags, redactions);
    }

    public Standing withForkedFrom(@Nullable VersionRef base) {
        return new Standing(activeVersion, deleted, base, tags, redactions);
    }

    /** This standing after an edit to a copy of its tags. */
    public Standing withTags(Consumer<Map<String, Tag>> edit) {
        Map<String, Tag> edited = new TreeMap<>(tags);
        edit.accept(edited);
        return new Standing(activeVersion, deleted, forkedFrom, Collections.unmodifiableMap(edited), redactions);
    }

    public Standing withRedactions(long count) {
        return new Standing(activeVersion, deleted, forkedFrom, tags, count);
    }

    /** The active version and the tagged ones, which are never pruned. */
    public Set<Long> keptVersions() {
        return Stream.concat(Stream.of(activeVersion), tags.values().stream().map(Tag::version))
                .filter(version -> version > 0)
                .collect(Collectors.toCollection(TreeSet::new));
    }
}
