package dev.graphkeep.remote;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.TooLargeException;
import dev.graphkeep.remote.git.Commits;
import dev.graphkeep.remote.git.Trees;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.Content;
import dev.graphkeep.store.tree.Inspection;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.TreeFile;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.eclipse.jgit.errors.LargeObjectException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/** Reads one graph's folder in any commit. A file is parsed only if the folder that was read last had it otherwise. */
final class FolderReader {
    private static final int LARGEST_FILE = 128 << 20;

    private final Commits commits;
    private final String path;
    private final String graphId;
    private Map<String, TreeFile> parsed = Map.of();
    private @Nullable GraphFolder last;

    FolderReader(Commits commits, String path, String graphId) {
        this.commits = commits;
        this.path = path;
        this.graphId = graphId;
    }

    /** The ids of the graphs in a folder of the repository. A graph is a folder with a meta file. */
    static SortedSet<String> graphIds(Commits commits, @Nullable ObjectId commit, String folder) throws IOException {
        return foldersWith(commits, commit, folder, FolderReader::isMeta);
    }

    /** The folders within one that hold something of a certain name. */
    static SortedSet<String> foldersWith(
            Commits commits, @Nullable ObjectId commit, String folder, Predicate<String> name) throws IOException {
        SortedSet<String> found = new TreeSet<>();
        Optional<Trees.Item> top = commits.at(commit, folder).filter(Trees.Item::isFolder);
        for (Trees.Item item : commits.trees().list(top.map(Trees.Item::id).orElse(null))) {
            if (item.isFolder()
                    && commits.trees().list(item.id()).stream()
                            .map(Trees.Item::name)
                            .anyMatch(name)) {
                found.add(item.name());
            }
        }
        return found;
    }

    private static boolean isMeta(String file) {
        return Slot.Kind.of(file).equals(Optional.of(Slot.Kind.META));
    }

    /** What is at the folder's path, without reading it. */
    @Nullable
    ObjectId treeAt(@Nullable ObjectId commit) throws IOException {
        return commits.at(commit, path).map(Trees.Item::id).orElse(null);
    }

    /** The folder, unless it is absent or holds none of a graph's files. */
    Optional<GraphFolder> at(@Nullable ObjectId commit) throws IOException {
        Trees.Item item = commits.at(commit, path).orElse(null);
        if (item == null) {
            return Optional.empty();
        }
        if (last != null && last.tree().equals(item.id())) {
            return Optional.of(last);
        }
        List<String> flaws = new ArrayList<>();
        Map<String, ObjectId> files = new TreeMap<>();
        if (item.isFolder()) {
            list(item.id(), "", files, flaws);
        } else {
            flaws.add(path + ": it is a file, a link or a submodule, and no folder");
        }
        if (files.isEmpty() && flaws.isEmpty()) {
            return Optional.empty();
        }
        Map<String, TreeFile> now = new HashMap<>();
        for (Map.Entry<String, ObjectId> file : files.entrySet()) {
            boolean same = last != null && file.getValue().equals(last.files().get(file.getKey()));
            now.put(
                    file.getKey(),
                    same ? requireNonNull(parsed.get(file.getKey())) : parse(file.getKey(), file.getValue()));
        }
        Inspection inspection = new WorkingTree.Scan(now, Set.of()).alone(graphId);
        if (item.isFolder()) {
            inspection.describe(Syntax.YAML).forEach(finding -> flaws.add(path + "/" + finding));
        }
        parsed = now;
        last = new GraphFolder(item.id(), files, inspection, flaws);
        return Optional.of(last);
    }

    /** A link in the place of a file or of {@code nodes} must not pass for a removal. */
    private void list(ObjectId tree, String prefix, Map<String, ObjectId> files, List<String> flaws)
            throws IOException {
        for (Trees.Item item : commits.trees().list(tree)) {
            String name = prefix + item.name();
            boolean holdsEntities =
                    Slot.Kind.ENTITIES.stream().anyMatch(kind -> kind.stem().equals(name));
            if (holdsEntities && item.isFolder()) {
                list(item.id(), name + "/", files, flaws);
            } else if (holdsEntities) {
                flaws.add(path + "/" + name + ": it is no folder");
            } else if (Slot.Kind.of(name).isPresent() && item.isFile()) {
                files.put(name, item.id());
            } else if (Slot.Kind.of(name).isPresent()) {
                flaws.add(path + "/" + name + ": it is a link or a folder, and no file");
            } else if (!prefix.isEmpty()
                    && item.isFolder()
                    && commits.trees().list(item.id()).stream()
                            .anyMatch(file -> Syntax.ofFile(file.name()).isPresent())) {
                flaws.add(path + "/" + name + ": graph files in it would not be read, so move them up");
            }
        }
    }

    byte[] bytes(ObjectId blob) throws IOException {
        return commits.trees().reader().open(blob, Constants.OBJ_BLOB).getCachedBytes(LARGEST_FILE);
    }

    private TreeFile parse(String file, ObjectId blob) throws IOException {
        try {
            byte[] bytes = bytes(blob);
            return TreeFile.of(Content.read(file, isMeta(file) ? numbered(file, bytes) : bytes, graphId), bytes);
        } catch (LargeObjectException e) {
            return TreeFile.of(new Content.Unreadable("it is larger than 128 MB"), new byte[0]);
        } catch (StoreException.Refused | TooLargeException e) {
            return TreeFile.of(new Content.Unreadable(String.valueOf(e.getMessage())), new byte[0]);
        }
    }

    /** The version in a meta file means nothing here, so a person may leave it out. */
    private static byte[] numbered(String file, byte[] bytes) {
        Syntax syntax = Syntax.ofFile(file).orElseThrow();
        try {
            return syntax.read(bytes) instanceof ObjectNode meta && !meta.has("version")
                    ? syntax.write(meta.put("version", 0))
                    : bytes;
        } catch (DocumentException e) {
            return bytes;
        }
    }
}
