package dev.graphkeep.store.git;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.Slot;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Where the parts of a graph's repository are.
 *
 * @param top the top of the working tree
 * @param gitFolder what belongs to this working tree alone, such as HEAD and the index
 * @param commonFolder what all working trees of the repository share
 * @param subFolder the graph's folder below the top, with slashes; empty if it is the top
 */
record RepoLayout(Path top, Path gitFolder, Path commonFolder, String subFolder) {
    /** The repository whose working tree starts at a folder. It need not exist. */
    static RepoLayout at(Path top) {
        // In a submodule or a linked working tree, .git is a file that says where the repository is.
        Path gitFolder = pointedTo(top.resolve(".git"), "gitdir:").orElse(top.resolve(".git"));
        return new RepoLayout(
                top, gitFolder, pointedTo(gitFolder.resolve("commondir"), "").orElse(gitFolder), "");
    }

    /** A relative path counts from where the file really is, whatever links led there. */
    private static Optional<Path> pointedTo(Path file, String prefix) {
        try {
            return Files.isRegularFile(file)
                    ? Optional.of(requireNonNull(file.getParent())
                            .toRealPath()
                            .resolve(Files.readString(file)
                                    .replaceFirst(prefix, "")
                                    .strip())
                            .normalize())
                    : Optional.empty();
        } catch (IOException e) {
            throw new StoreException.Unavailable("The repository cannot be found: " + Disk.describe(e), e);
        }
    }

    /** The nearest repository above a folder that holds a graph's files and has none of its own. */
    static Optional<RepoLayout> around(Path folder) throws IOException {
        if (Files.exists(folder.resolve(".git"))
                || Disk.names(folder).stream()
                        .allMatch(name -> Slot.Kind.of(name).isEmpty())) {
            return Optional.empty();
        }
        Path real = folder.toRealPath();
        for (Path above = real.getParent(); above != null; above = above.getParent()) {
            if (Files.exists(above.resolve(".git"))) {
                RepoLayout outer = at(above);
                return Optional.of(new RepoLayout(
                        above,
                        outer.gitFolder,
                        outer.commonFolder,
                        above.relativize(real).toString().replace(File.separatorChar, '/')));
            }
        }
        return Optional.empty();
    }

    /** The graph's folder. */
    Path folder() {
        return top.resolve(subFolder);
    }

    /** What the paths of the graph's files start with in the index. */
    String prefix() {
        return subFolder.isEmpty() ? "" : subFolder + "/";
    }

    /** Whether this is a working tree that {@code git worktree add} made. */
    boolean isLinked() {
        return !gitFolder.equals(commonFolder);
    }
}
