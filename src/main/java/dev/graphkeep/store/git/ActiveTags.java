package dev.graphkeep.store.git;

import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Ref;

/**
 * Moves of the active pointer, as tags, since those are all that a clone gets beside the commits. A tag is named for the
 * commit that was the head, and points at the one that became active. None is ever changed, as a fetch would not follow.
 */
final class ActiveTags {
    private static final String PREFIX = Constants.R_TAGS + "graphkeep/active-after-";
    private static final int DIGITS = 12;
    private static final Pattern NAME = Pattern.compile(PREFIX + "(\\p{XDigit}{" + DIGITS + "})-(\\d{1,9})");

    private record Move(int number, ObjectId active) {}

    private final Repo repo;
    private final Map<String, Move> latest = new HashMap<>();

    ActiveTags(Repo repo) throws IOException {
        this.repo = repo;
        for (Ref tag : repo.jgit().getRefDatabase().getRefsByPrefix(PREFIX)) {
            Matcher name = NAME.matcher(tag.getName());
            if (name.matches() && tag.getObjectId() != null) {
                latest.merge(
                        name.group(1),
                        new Move(Integer.parseInt(name.group(2)), tag.getObjectId()),
                        BinaryOperator.maxBy(Comparator.comparing(Move::number)));
            }
        }
    }

    static boolean isOne(String ref) {
        return NAME.matcher(ref).matches();
    }

    private static String shortName(ObjectId commit) {
        return commit.name().substring(0, DIGITS);
    }

    /** The commit that was last made active while one was the head, if the pointer was moved then. */
    Optional<ObjectId> activeAfter(ObjectId head) {
        return Optional.ofNullable(latest.get(shortName(head))).map(Move::active);
    }

    void add(ObjectId head, ObjectId active) throws IOException {
        int number = 1
                + Optional.ofNullable(latest.get(shortName(head)))
                        .map(Move::number)
                        .orElse(0);
        repo.replace(repo.fileOf(PREFIX + shortName(head) + "-" + number), Branch.text(active));
    }
}
