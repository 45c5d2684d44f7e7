package dev.graphkeep.store.git;

import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Standing;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.revwalk.RevCommit;
import org.jspecify.annotations.Nullable;

/**
 * Decides what is active after each commit that is found on the branch. A history that is read from its start, as a
 * clone's is, gets the pointer that its trailers and tags describe. Commits that are added to a known history never
 * activate a draft, undo a rollback or bring a deleted graph back, unless their writer stood where we do.
 */
final class ActivationRules {
    private final CommitReader commits;
    private final ActiveTags tags;
    private final boolean fromStart;
    private final Map<String, Long> versionOf = new HashMap<>(Map.of(ActiveTags.NONE, 0L));
    private final Set<Long> readable = new HashSet<>(Set.of(0L));
    private @Nullable ObjectId previous;
    private boolean rolledBack;

    /** Goes on after the commit {@code previous}, or with null from the start. */
    ActivationRules(CommitReader commits, ActiveTags tags, @Nullable ObjectId previous, boolean rolledBack) {
        this.commits = commits;
        this.tags = tags;
        this.fromStart = previous == null;
        this.previous = previous;
        this.rolledBack = rolledBack;
    }

    /** The standing after a readable commit, whose entry so far is that of a hand edit. */
    Standing after(RevCommit commit, Entry found, Standing before) throws IOException {
        CommitMessage message = CommitMessage.read(commit);
        versionOf.put(ActiveTags.nameOf(commit), found.version());
        readable.add(found.version());
        long active = activeAfter(commit, message, found, before.activeVersion());
        previous = commit;
        rolledBack = active == before.activeVersion() ? rolledBack : active < before.activeVersion();
        return message.made(found.version())
                ? before.withActive(active)
                        .withDeleted(before.deleted() && !message.wasDeleted())
                        .withForkedFrom(message.forkedFrom())
                : before.withActive(active);
    }

    private long activeAfter(RevCommit commit, CommitMessage message, Entry found, long active) throws IOException {
        long version = found.version();
        boolean numbersHold = message.made(version);
        // A tag that can be followed becomes a move of its own.
        boolean heldBack = isHeldBack(commit) && moveAfter(commit).isEmpty();
        if (fromStart && numbersHold && !heldBack) {
            long said = message.active().orElse(version);
            return readable.contains(said) ? said : active;
        }
        if (message.isDraft() || heldBack || bringsDraft(commit)) {
            return active;
        }
        if (numbersHold || (message.isOriginal() && followsPrevious(commit))) {
            boolean sawOurs = numbersHold && message.wasActive().orElse(found.previous()) == active;
            return !rolledBack || sawOurs ? version : active;
        }
        return found.standing().activeVersion();
    }

    private boolean followsPrevious(RevCommit commit) {
        return commit.getParentCount() == 1 && commit.getParent(0).equals(previous);
    }

    /** Whether a tag says that something else ran while the commit was the head. */
    private boolean isHeldBack(ObjectId commit) {
        return tags.activeAfter(commit)
                .filter(active -> !active.equals(ActiveTags.nameOf(commit)))
                .isPresent();
    }

    /** Whether a merge or a rebase has brought a save that is not meant to run, with no active save on top of it. */
    private boolean bringsDraft(RevCommit commit) throws IOException {
        if (previous == null
                || followsPrevious(commit)
                || CommitMessage.read(commit).isOriginal()) {
            return false;
        }
        Set<ObjectId> brought = commits.between(previous, commit);
        Deque<RevCommit> open = new ArrayDeque<>(List.of(commit.getParents()));
        while (!open.isEmpty()) {
            RevCommit next = open.remove();
            if (brought.remove(next)) {
                CommitMessage message = CommitMessage.read(commits.commit(next));
                if (message.isDraft() || isHeldBack(next)) {
                    return true;
                }
                if (!message.isOriginal()) {
                    open.addAll(List.of(commits.commit(next).getParents()));
                }
            }
        }
        return false;
    }

    /**
     * The version that the pointer was moved to while a commit was the head, for a history that is read from its start.
     */
    Optional<Long> moveAfter(ObjectId commit) {
        return fromStart ? tags.activeAfter(commit).map(versionOf::get) : Optional.empty();
    }
}
