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
 * What was active while a commit was the head, where the commit does not say so itself. Tags are all that a clone gets
 * beside the commits. Each points at that commit, so that whoever fetches the commit gets it, and names the active one.
 * None is ever changed, as a fetch would not follow.
 */
final class ActiveTags {
    /** Stands for the active commit of a graph that has only drafts. */
    static final String NONE = "none";

    private static final String PREFIX = Constants.R_TAGS + "graphkeep/active/";
    private static final Pattern NAME = Pattern.compile(PREFIX + "(\\w+)-(\\d{1,9})-(\\w+)");

    private record Move(int number, String active) {}

    private final Repo repo;
    private final Map<String, Move> latest = new HashMap<>();

    ActiveTags(Repo repo) throws IOException {
        this.repo = repo;
        for (Ref tag : repo.jgit().getRefDatabase().getRefsByPrefix(PREFIX)) {
            Matcher name = NAME.matcher(tag.getName());
            if (name.matches()) {
                latest.merge(
                        name.group(1),
                        new Move(Integer.parseInt(name.group(2)), name.group(3)),
                        BinaryOperator.maxBy(Comparator.comparing(Move::number)));
            }
        }
    }

    static boolean isOne(String ref) {
        return NAME.matcher(ref).matches();
    }

    /** How tags name a commit. */
    static String nameOf(ObjectId commit) {
        return commit.name().substring(0, 12);
    }

    /** The name of the commit that was last active while one was the head, if a tag says. */
    Optional<String> activeAfter(ObjectId head) {
        return Optional.ofNullable(latest.get(nameOf(head))).map(Move::active);
    }

    void add(ObjectId head, String active) throws IOException {
        int number = 1
                + Optional.ofNullable(latest.get(nameOf(head)))
                        .map(Move::number)
                        .orElse(0);
        repo.replace(repo.fileOf(PREFIX + nameOf(head) + "-" + number + "-" + active), Branch.text(head));
    }
}
