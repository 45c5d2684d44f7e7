package dev.graphkeep.history;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.change.Summary;
import org.jspecify.annotations.Nullable;

/**
 * One entry of a graph's log: a commit, which makes a version, or a move, which changes only the graph's standing.
 * The newest entry alone says all that a list needs.
 *
 * @param previous the version before this entry, 0 for the first; numbers may jump in a history that came from Git
 * @param outline the newest version, after this entry
 * @param standing the graph's standing, after this entry
 * @param mergedFrom the version of another graph that this commit merged in, if it did
 */
public record Entry(
        Position position,
        long previous,
        Byline byline,
        Summary summary,
        Outline outline,
        Standing standing,
        @Nullable VersionRef mergedFrom) {
    /** A commit that makes {@code version} from {@code previous}. */
    public static Entry commit(long previous, long version, Delta delta, Byline byline, Standing standing) {
        return new Entry(
                Position.of(version),
                previous,
                byline,
                Summary.abridged(delta),
                Outline.of(delta.after(), byline.time()),
                standing,
                null);
    }

    /** A commit for a change that was found and not asked for. It becomes active only if the version before it was. */
    public static Entry found(@Nullable Entry last, long version, Delta delta, Byline byline) {
        Standing standing = last == null ? Standing.NEW : last.standing;
        long previous = last == null ? 0 : last.version();
        return commit(
                previous,
                version,
                delta,
                byline,
                standing.activeVersion() == previous ? standing.withActive(version) : standing);
    }

    /** The move that follows this entry. */
    public Entry move(Standing next, Byline by) {
        return new Entry(
                new Position(version(), position.step() + 1), version(), by, Summary.NOTHING, outline, next, null);
    }

    public Entry withMergedFrom(@Nullable VersionRef source) {
        return new Entry(position, previous, byline, summary, outline, standing, source);
    }

    public Entry withStanding(Standing replacement) {
        return new Entry(position, previous, byline, summary, outline, replacement, mergedFrom);
    }

    public Entry withByline(Byline replacement) {
        return new Entry(position, previous, replacement, summary, outline, standing, mergedFrom);
    }

    public Entry withPrevious(long version) {
        return new Entry(position, version, byline, summary, outline, standing, mergedFrom);
    }

    /** This commit under another number. If it made its own version active, it still does. */
    public Entry renumbered(long version) {
        return new Entry(
                Position.of(version),
                previous,
                byline,
                summary,
                outline,
                standing.activeVersion() == version() ? standing.withActive(version) : standing,
                mergedFrom);
    }

    public Entry withSummary(Summary replacement) {
        return new Entry(position, previous, byline, replacement, outline, standing, mergedFrom);
    }

    /** The entry as clients see it in a list of versions and in the feed. */
    public ObjectNode describe() {
        ObjectNode json = Json.object().put("version", version()).put("updatedAt", Timestamps.format(byline.time()));
        json.set("author", byline.author().toJson());
        json.put("message", byline.message()).set("summary", summary.toJson());
        return mergedFrom == null ? json : json.set("mergedFrom", mergedFrom.toJson());
    }

    public long version() {
        return position.version();
    }

    public boolean isCommit() {
        return position.step() == 0;
    }

    /**
     * Whether this is that entry. The time tells it from the same position in a graph that was purged and made again,
     * and the count of redactions from what it was before one.
     */
    public boolean isSameAs(Entry other) {
        return isSameApartFromRedactions(other) && standing.redactions() == other.standing.redactions();
    }

    public boolean isSameApartFromRedactions(Entry other) {
        return position.equals(other.position) && byline.time().equals(other.byline.time());
    }

    /** Whether it is a move that is there only for its receipt. */
    public boolean changedNothing() {
        return byline.receipt() != null && byline.receipt().unchanged();
    }

    /** {@code commit}, {@code active}, {@code deleted}, or the type of its {@link Action}. */
    public String type() {
        Action action = byline.action();
        return action != null ? action.type() : isCommit() ? "commit" : standing.deleted() ? "deleted" : "active";
    }

    /** Whether this entry comes straight after that one, with nothing missing between. */
    public boolean follows(Entry other) {
        return previous == other.version()
                && standing.redactions() == other.standing.redactions()
                && (isCommit() ? version() > previous : position.step() == other.position.step() + 1);
    }
}
