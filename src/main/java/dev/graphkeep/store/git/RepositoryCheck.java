package dev.graphkeep.store.git;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.FileStamp;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.TreeRules;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether Graphkeep can work in a repository correctly, and writes nothing. What it does not know is refused, as
 * gitrepository-layout(5) and gitformat-index(5) ask of any program that works in one.
 */
final class RepositoryCheck {
    /** The extensions that change nothing that we read or write, each with the values for which that holds. */
    private static final Map<String, String> EXTENSIONS = Map.of(
            "noop",
            ".*",
            "noop-v1",
            ".*",
            "objectformat",
            "sha1",
            "refstorage",
            "files",
            "partialclone",
            ".*",
            "preciousobjects",
            ".*",
            "relativeworktrees",
            ".*",
            "worktreeconfig",
            ".*");

    private static final String FRESH_REPOSITORY = "move its history to a repository that plain `git init` made";

    private final GraphKey key;
    private final Repo repo;
    private @Nullable RepoSettings passedSettings;
    private FileStamp passedIndex = FileStamp.MISSING;

    RepositoryCheck(GraphKey key, Repo repo) {
        this.key = key;
        this.repo = repo;
    }

    /**
     * Throws {@link StoreException.Refused} with the obstacle and the way out. What has not changed is not checked
     * again.
     */
    void run() throws IOException {
        if (!repo.exists()) {
            checkPlace();
        }
        RepoSettings settings = repo.reloadSettings();
        if (!settings.equals(passedSettings)) {
            checkFormat(settings);
            checkWorkingTree(settings);
            checkAttributes(settings);
            passedSettings = settings;
        }
        FileStamp index = FileStamp.of(repo.index());
        if (!index.equals(passedIndex) && !repo.isOwnIndex(index)) {
            checkIndex(settings);
            passedIndex = index;
        }
    }

    private StoreException refusal(String obstacle, String wayOut) {
        return new StoreException.Refused(
                "The repository of graph \"" + key.id() + "\" cannot be used, because " + obstacle + "; " + wayOut);
    }

    /** A folder with no repository gets one, unless that would hide a history that it has. */
    private void checkPlace() throws IOException {
        Path folder = repo.folder();
        if (Files.isRegularFile(folder.resolve(".git"))) {
            throw refusal(
                    "its .git file names a repository that is not there",
                    "run `git worktree repair` or `git submodule update` in that repository");
        }
        if (Files.isRegularFile(folder.resolve("HEAD")) && Files.isDirectory(folder.resolve("objects"))) {
            throw refusal("it is a bare repository", "use a clone of it");
        }
        if (enclosing(key, folder).isPresent()) {
            throw refusal(
                    "it is a sub-folder of a larger repository",
                    "give it one of its own, with its history: bin/graphkeep copy --from git:<GRAPH_DATA_PATH> --to git:<new folder>");
        }
    }

    /** The larger repository that has committed a folder's graph, if there is one. */
    static Optional<Repo> enclosing(GraphKey key, Path folder) throws IOException {
        Repo outer = RepoLayout.around(folder)
                .map(layout -> new Repo(layout, Optional.empty(), Duration.ZERO))
                .filter(Repo::exists)
                .orElse(null);
        if (outer == null) {
            return Optional.empty();
        }
        new RepositoryCheck(key, outer).checkFormat(outer.reloadSettings());
        try (CommitReader commits = new CommitReader(outer, key.id())) {
            return commits.tree(outer.tip()).files().isEmpty() ? Optional.empty() : Optional.of(outer);
        }
    }

    private void checkFormat(RepoSettings settings) {
        String version = settings.text("core", "repositoryformatversion").orElse("0");
        if (!version.matches("[01]")) {
            throw refusal("core.repositoryformatversion is " + Text.quote(version), FRESH_REPOSITORY);
        }
        for (String name : settings.names("extensions")) {
            String known = EXTENSIONS.get(name.toLowerCase(Locale.ROOT));
            String value = settings.text("extensions", name).orElse("");
            if (known == null || !value.matches(known)) {
                throw refusal(
                        "extensions." + name + " is " + Text.quote(value),
                        name.equalsIgnoreCase("refStorage")
                                ? "run `git refs migrate --ref-format=files`"
                                : FRESH_REPOSITORY + ", with `git fast-export` and `git fast-import`");
            }
        }
    }

    /** Git applies these two to the main working tree alone. */
    private void checkWorkingTree(RepoSettings settings) throws IOException {
        RepoLayout layout = repo.layout();
        if (layout.isLinked()) {
            return;
        }
        if (settings.isOn("core", "bare")) {
            throw refusal("core.bare is set", "run `git config core.bare false`, or use a clone");
        }
        Path named = settings.text("core", "worktree")
                .map(layout.gitFolder()::resolve)
                .orElse(null);
        if (named != null && !(Files.exists(named) && Files.isSameFile(named, layout.top()))) {
            throw refusal("core.worktree names another folder", "run `git config --unset core.worktree`");
        }
    }

    private void checkAttributes(RepoSettings settings) throws IOException {
        if (!settings.attributes().isEmpty()) {
            checkFiles(new TreeSet<>(new WorkingTree(
                            repo.folder(), key.id(), Syntax.JSON, new TreeRules(new IgnoredFiles(key, repo), true))
                    .paths()));
        }
    }

    /** Refuses files that Git would convert on their way into a commit. */
    void checkFiles(Collection<String> paths) throws IOException {
        GitAttributes attributes = repo.settings().attributes();
        for (String path : attributes.isEmpty() ? List.<String>of() : paths) {
            attributes.conversion(path).ifPresent(attribute -> {
                throw refusal(
                        path + " has the attribute " + attribute + ", which Graphkeep cannot apply",
                        "take it off the graph's files in .gitattributes, and run `git add --renormalize .`");
            });
        }
    }

    private void checkIndex(RepoSettings settings) throws IOException {
        DirCache index = new GitIndex(repo).read().orElse(null);
        if (index == null) {
            checkUnreadableIndex(settings);
            return;
        }
        String prefix = repo.layout().prefix();
        for (DirCacheEntry entry : index.getEntriesWithin(prefix)) {
            String path = entry.getPathString().substring(prefix.length());
            if (Slot.Kind.of(path).isPresent()
                    || Slot.Kind.ENTITIES.stream().anyMatch(kind -> kind.stem().equals(path))) {
                checkEntry(path, entry, settings);
            }
        }
    }

    private void checkEntry(String path, DirCacheEntry entry, RepoSettings settings) {
        if (entry.isSkipWorkTree()) {
            throw settings.isOn("core", "sparseCheckout")
                    ? refusal(
                            "a sparse checkout leaves out " + path,
                            "run `git sparse-checkout disable`, or add the graph's files to it")
                    : refusal(
                            path + " is marked skip-worktree", "undo that with `git update-index --no-skip-worktree`");
        }
        if (entry.isAssumeValid()) {
            throw refusal(
                    path + " is marked assume-unchanged", "undo that with `git update-index --no-assume-unchanged`");
        }
        if (FileMode.SYMLINK.equals(entry.getRawMode()) || FileMode.GITLINK.equals(entry.getRawMode())) {
            throw refusal(path + " is a symbolic link or a submodule", "commit its content in its place");
        }
    }

    /**
     * A damaged index is made again. One whose checksum holds is in a form that we do not know, and has someone's work
     * in it.
     */
    private void checkUnreadableIndex(RepoSettings settings) throws IOException {
        byte[] bytes = Disk.read(repo.index()).orElse(new byte[0]);
        int covered = bytes.length - Constants.OBJECT_ID_LENGTH;
        if (covered < 12 || !new String(bytes, 0, 4, ISO_8859_1).equals("DIRC")) {
            return;
        }
        ObjectId given = ObjectId.fromRaw(bytes, covered);
        ObjectId actual = ObjectId.fromRaw(Constants.newMessageDigest().digest(Arrays.copyOf(bytes, covered)));
        // index.skipHash leaves zeros.
        if (!given.equals(actual) && !given.equals(ObjectId.zeroId())) {
            return;
        }
        if (settings.isOn("index", "sparse")) {
            throw refusal("it has a sparse index", "run `git sparse-checkout disable`");
        }
        if (Disk.names(repo.layout().gitFolder()).stream().anyMatch(name -> name.startsWith("sharedindex."))) {
            throw refusal("it has a split index", "unset core.splitIndex, and run `git update-index --no-split-index`");
        }
        throw refusal(
                "its index has a version or an extension that Graphkeep does not know",
                "commit what is staged, remove .git/index, and run `git reset`");
    }
}
