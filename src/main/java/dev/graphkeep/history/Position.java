package dev.graphkeep.history;

import static java.util.Objects.requireNonNullElse;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A place in a graph's log. Positions only go up.
 *
 * @param version the newest version at that place
 * @param step 0 for the commit that made the version, then 1, 2 and so on for each activation or deletion after it
 */
public record Position(long version, long step) implements Comparable<Position> {
    /** Before the first entry. */
    public static final Position START = new Position(0, 0);

    private static final Pattern FORM = Pattern.compile("(\\d{1,15})(?:\\.(\\d{1,15}))?");

    /** The position of the commit that made a version. */
    public static Position of(long version) {
        return new Position(version, 0);
    }

    /** Past every entry of a version, and before the next. */
    public static Position endOf(long version) {
        return new Position(version, Long.MAX_VALUE);
    }

    /** Reads what {@link #toString} writes. */
    public static Optional<Position> parse(String text) {
        Matcher parts = FORM.matcher(text.strip());
        return parts.matches()
                ? Optional.of(new Position(
                        Long.parseLong(parts.group(1)), Long.parseLong(requireNonNullElse(parts.group(2), "0"))))
                : Optional.empty();
    }

    public boolean isAfter(Position other) {
        return compareTo(other) > 0;
    }

    @Override
    public int compareTo(Position other) {
        return version == other.version ? Long.compare(step, other.step) : Long.compare(version, other.version);
    }

    @Override
    public String toString() {
        return step == 0 ? String.valueOf(version) : version + "." + step;
    }
}
