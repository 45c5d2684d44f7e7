package dev.graphkeep.store.git;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.folder.Recovery;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jgit.lib.ObjectId;

/**
 * Remembers that the branch has moved on without the working tree, as a push leaves it. Until the tree has caught up,
 * its files would pass for edits that undo the push, so this is noted durably before the commits become versions.
 */
final class PushedCommits {
    private static final Pattern NOTE = Pattern.compile("(at|behind) (\\p{XDigit}{40}) (\\d{1,15})\n");

    private final GraphKey key;
    private final Repo repo;
    private final Path file;

    /** A commit that the tree holds, its version, and whether the branch has left it behind. */
    private record Note(boolean behind, ObjectId commit, long version) {}

    PushedCommits(GraphKey key, Repo repo) {
        this.key = key;
        this.repo = repo;
        this.file = repo.privateFolder().resolve("checkout");
    }

    private Optional<Note> read() throws IOException {
        Matcher parts = NOTE.matcher(new String(Disk.read(file).orElse(new byte[0]), ISO_8859_1));
        return parts.matches()
                ? Optional.of(new Note(
                        parts.group(1).equals("behind"),
                        ObjectId.fromString(parts.group(2)),
                        Long.parseLong(parts.group(3))))
                : Optional.empty();
    }

    private void write(Note note) throws IOException {
        repo.replace(file, (note.behind() ? "behind " : "at ") + note.commit().name() + " " + note.version() + "\n");
    }

    /** Looks at how the commits after {@code known}, which holds {@code version}, arrived. */
    void notice(ObjectId known, long version, List<ObjectId> added, CommitReader commits) throws IOException {
        ObjectId tip = added.get(added.size() - 1);
        Reflog.Arrival arrival = new Reflog(repo).arrivalOf(tip);
        // Our own last commit is missing from the version index after a crash, and recovery puts its files in place.
        boolean mayBeOurs = arrival == Reflog.Arrival.UNRECORDED
                && added.size() == 1
                && CommitMessage.read(commits.commit(tip)).version().orElse(0) > version;
        if (arrival == Reflog.Arrival.IN_WORKING_TREE || mayBeOurs || isPending()) {
            return;
        }
        // An unreadable commit that was checked out has no line in the version index, so it is among the added ones.
        ObjectId base = read().filter(note -> note.version() == version)
                .map(Note::commit)
                .filter(added::contains)
                .orElse(known);
        if (!base.equals(tip) && (arrival == Reflog.Arrival.REF_ONLY || !isPartlyStaged(base, tip, commits))) {
            write(new Note(true, base, version));
        }
    }

    /** With no reflog to go by, a change that the index has too shows that Git brought the commits with their files. */
    private boolean isPartlyStaged(ObjectId base, ObjectId tip, CommitReader commits) throws IOException {
        if (new CommitObjects(repo).missingFrom(base).isPresent()) {
            return false;
        }
        Map<String, ObjectId> before = commits.tree(base).files();
        Map<String, ObjectId> staged = new GitIndex(repo).graphFiles().orElse(Map.of());
        return commits.tree(tip).files().entrySet().stream()
                .anyMatch(file -> !file.getValue().equals(before.get(file.getKey()))
                        && file.getValue().equals(staged.get(file.getKey())));
    }

    boolean isPending() throws IOException {
        return read().filter(Note::behind).isPresent();
    }

    /**
     * Checks out the tip if the tree is behind it. Returns whether a crash may have left the tree further behind still.
     */
    boolean checkOut(ObjectId tip, long version, long published, Recovery recovery) throws IOException {
        Note note = read().filter(Note::behind).orElse(null);
        if (note == null) {
            return false;
        }
        boolean trusted = published >= note.version();
        try (GitLock lock = repo.lockOn(repo.index())) {
            if (!lock.acquire()) {
                throw GitLock.indexHeld(key);
            }
            if (new CommitObjects(repo).missingFrom(note.commit()).isEmpty()) {
                new TreeCheckout(repo, recovery, trusted).move(note.commit(), tip);
            }
        }
        write(new Note(false, tip, version));
        return !trusted;
    }
}
