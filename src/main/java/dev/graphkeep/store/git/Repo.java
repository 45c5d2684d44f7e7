package dev.graphkeep.store.git;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.FileStamp;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.jgit.errors.MissingObjectException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.lib.Ref;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;
import org.jspecify.annotations.Nullable;

/** A repository on disk: where its parts are, where its branch points, and whether a person is in the middle of something. */
final class Repo {
    static final String NEW_BRANCH = "graph-state";

    private static final String SYMBOLIC = "ref: ";
    private static final List<String> EXCLUDED = List.of("/.graph.lock", "/quarantine/", ".graphkeep-*.tmp");
    private static final Map<String, String> UNFINISHED = Map.of(
            "MERGE_HEAD",
            "merge",
            "rebase-merge",
            "rebase",
            "rebase-apply",
            "rebase",
            "CHERRY_PICK_HEAD",
            "cherry-pick",
            "REVERT_HEAD",
            "revert",
            "sequencer",
            "cherry-pick or revert",
            "BISECT_LOG",
            "bisect");

    private final RepoLayout layout;
    private final Path folder;
    private final Path gitFolder;
    private final Path commonFolder;
    private final Optional<String> branch;
    private final Duration lockStale;
    private volatile FileStamp indexWithoutConflicts = FileStamp.MISSING;
    private volatile FileStamp ownIndex = FileStamp.MISSING;
    private volatile @Nullable RepoSettings settings;
    private @Nullable Repository jgit;

    Repo(RepoLayout layout, Optional<String> branch, Duration lockStale) {
        this.layout = layout;
        this.folder = layout.folder();
        this.gitFolder = layout.gitFolder();
        this.commonFolder = layout.commonFolder();
        this.branch = branch;
        this.lockStale = lockStale;
    }

    RepoLayout layout() {
        return layout;
    }

    /** The settings as they were last read. */
    RepoSettings settings() throws IOException {
        RepoSettings known = settings;
        return known != null ? known : reloadSettings();
    }

    /** The settings as they are now: the same object for as long as they do not change. */
    RepoSettings reloadSettings() throws IOException {
        RepoSettings known = settings;
        RepoSettings current = known != null && known.isCurrent() ? known : new RepoSettings(layout);
        settings = current;
        return current;
    }

    Path folder() {
        return folder;
    }

    /** A sub-folder is only read, so its own is never made. The one at the top may be another graph's. */
    Path privateFolder() {
        return gitFolder.resolve(layout.subFolder().isEmpty() ? "graphkeep" : "graphkeep-none");
    }

    Path objects() {
        return commonFolder.resolve("objects");
    }

    /** Where an object is, if it is in no pack. */
    Path loose(ObjectId id) {
        return objects().resolve(id.name().substring(0, 2)).resolve(id.name().substring(2));
    }

    /** Whether an object is there now. JGit's own answer may come from its cache. */
    boolean has(ObjectId id) throws IOException {
        if (Files.exists(loose(id))) {
            return true;
        }
        try (ObjectReader reader = jgit().newObjectReader()) {
            return reader.getObjectSize(id, ObjectReader.OBJ_ANY) >= 0;
        } catch (MissingObjectException e) {
            return false;
        }
    }

    Path index() {
        return gitFolder.resolve("index");
    }

    Path fileOf(String ref) {
        return (ref.equals(Constants.HEAD) ? gitFolder : commonFolder).resolve(ref);
    }

    boolean exists() {
        return Files.exists(fileOf(Constants.HEAD));
    }

    synchronized Repository jgit() throws IOException {
        if (jgit == null) {
            jgit = new FileRepositoryBuilder()
                    .setGitDir(gitFolder.toFile())
                    .setWorkTree(layout.top().toFile())
                    .build();
        }
        return jgit;
    }

    /** Makes the repository if there is none, HEAD last, and keeps Graphkeep's own files out of {@code git status}. */
    void prepare() throws IOException {
        if (!exists()) {
            Disk.createFolder(objects());
            Disk.createFolder(fileOf("refs/heads"));
            if (!Files.exists(gitFolder.resolve("config"))) {
                replace(gitFolder.resolve("config"), "[core]\n\trepositoryformatversion = 0\n\tbare = false\n");
            }
            replace(fileOf(Constants.HEAD), SYMBOLIC + Constants.R_HEADS + branch.orElse(NEW_BRANCH) + "\n");
        }
        Path exclude = commonFolder.resolve("info/exclude");
        String patterns = read(exclude);
        if (!patterns.lines().toList().containsAll(EXCLUDED)) {
            replace(exclude, patterns + "\n# Graphkeep's own files\n" + String.join("\n", EXCLUDED) + "\n");
        }
        if (branch.isPresent()) {
            checkOutOnce(branch.get());
        }
    }

    /** A newly configured branch is checked out once. After that, where people take the working tree is their business. */
    private void checkOutOnce(String name) throws IOException {
        Path noted = privateFolder().resolve("branch");
        if (read(noted).equals(name)) {
            return;
        }
        if (!checkedOut().equals(ref())) {
            if (resolve(checkedOut()) == null) {
                replace(fileOf(Constants.HEAD), SYMBOLIC + ref() + "\n");
            } else {
                BranchSwitch.checkOut(jgit(), name);
            }
        }
        replace(noted, name);
    }

    /** Replaces a file of the repository durably. It is staged in the private folder, where Git takes no stray file amiss. */
    void replace(Path file, String text) throws IOException {
        createFolder(requireNonNull(file.getParent()));
        Disk.place(privateFolder(), file, text.getBytes(UTF_8));
        share(file);
        Disk.syncFolder(file.getParent());
    }

    /** Makes a folder of the repository and any missing parents, durably. */
    void createFolder(Path path) throws IOException {
        if (!Files.isDirectory(path)) {
            createFolder(requireNonNull(path.getParent()));
            Disk.createFolder(path);
            share(path);
        }
    }

    /** Gives a new file or folder of the repository the mode that its settings ask for. */
    void share(Path path) throws IOException {
        settings().sharing().apply(path);
    }

    /** The same for all that is in a folder. */
    void shareWithin(Path path) throws IOException {
        settings().sharing().applyWithin(path);
    }

    private static String read(Path file) throws IOException {
        return new String(Disk.read(file).orElse(new byte[0]), UTF_8);
    }

    /** The ref that is checked out, which is HEAD itself when it is detached. */
    String checkedOut() throws IOException {
        String head = read(fileOf(Constants.HEAD)).strip();
        if (head.startsWith(SYMBOLIC) && Repository.isValidRefName(head.substring(SYMBOLIC.length()))) {
            return head.substring(SYMBOLIC.length());
        }
        if (!ObjectId.isId(head)) {
            throw new IOException(".git/HEAD names no branch or commit");
        }
        return Constants.HEAD;
    }

    /** The ref that versions are kept on. */
    String ref() throws IOException {
        return branch.isPresent() ? Constants.R_HEADS + branch.get() : checkedOut();
    }

    /** The commit at the tip of that ref, or null if there is none. */
    @Nullable
    ObjectId tip() throws IOException {
        return exists() ? resolve(ref()) : null;
    }

    private @Nullable ObjectId resolve(String ref) throws IOException {
        String loose = read(fileOf(ref)).strip();
        if (ObjectId.isId(loose)) {
            return ObjectId.fromString(loose);
        }
        if (Files.exists(fileOf(ref))) {
            return null;
        }
        Ref packed = jgit().exactRef(ref);
        return packed == null ? null : packed.getObjectId();
    }

    /** What a person has started and not finished, if anything. */
    Optional<String> unfinished() throws IOException {
        for (String name : Disk.names(gitFolder)) {
            if (UNFINISHED.containsKey(name)) {
                return Optional.of("it has an unfinished " + UNFINISHED.get(name) + "; finish it or abort it");
            }
        }
        if (isSquashing()) {
            return Optional.of("it has an uncommitted squash merge; commit it or reset");
        }
        if (hasConflicts()) {
            return Optional.of("its index has unresolved conflicts; resolve them or reset");
        }
        return branch.isPresent()
                        && Files.exists(privateFolder().resolve("branch"))
                        && read(privateFolder().resolve("branch")).equals(branch.get())
                        && !checkedOut().equals(ref())
                ? Optional.of("GRAPH_BRANCH is " + branch.get() + ", and something else is checked out")
                : Optional.empty();
    }

    /** Git removes the file when it commits. One from before the last commit was overtaken by a commit of ours. */
    private boolean isSquashing() throws IOException {
        return isNewerThanTip("SQUASH_MSG");
    }

    /** A plain {@code git commit} holds no lock while its editor is open, and fails if the branch moves meanwhile. */
    boolean awaitsCommitMessage() throws IOException {
        return isNewerThanTip("COMMIT_EDITMSG") && GitProcesses.mayCommitIn(List.of(folder, commonFolder));
    }

    private boolean isNewerThanTip(String name) throws IOException {
        Path message = gitFolder.resolve(name);
        return Files.exists(message)
                && FileStamp.of(message).modifiedNanos()
                        >= FileStamp.of(fileOf(ref())).modifiedNanos();
    }

    static StoreException busy(GraphKey key, String reason) {
        return new StoreException.RepositoryBusy("The repository of graph \"" + key.id() + "\" is busy: " + reason);
    }

    /** A squash merge or a stash leaves conflicts with no other sign. */
    private boolean hasConflicts() throws IOException {
        FileStamp now = FileStamp.of(index());
        if (now.equals(indexWithoutConflicts) || !new GitIndex(this).hasConflicts()) {
            indexWithoutConflicts = now;
            return false;
        }
        return true;
    }

    /** Notes that Graphkeep has just written the index, which it never does with conflicts. */
    void indexWritten() throws IOException {
        ownIndex = FileStamp.of(index());
        indexWithoutConflicts = ownIndex;
    }

    /** Whether an index is the one that Graphkeep last wrote. */
    boolean isOwnIndex(FileStamp index) {
        return index.equals(ownIndex);
    }

    GitLock lockOn(Path file) {
        return new GitLock(file, privateFolder(), lockStale, List.of(folder, commonFolder));
    }
}
