package dev.graphkeep.store.git;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.graphkeep.store.tree.Slot;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.lib.TreeFormatter;
import org.eclipse.jgit.treewalk.CanonicalTreeParser;
import org.jspecify.annotations.Nullable;

/** The top of a commit's tree and the two folders below it that hold a graph. All else in it is carried over untouched. */
final class GitTree {
    @SuppressWarnings("ArrayRecordComponent") // Items are never compared.
    private record Item(byte[] name, FileMode mode, ObjectId id) {}

    /** Each folder's items in Git's order, which is by bytes, with a slash after a folder's name. */
    private final Map<String, NavigableMap<String, Item>> folders = new HashMap<>();

    private final Set<String> changed = new HashSet<>();

    /** Reads a tree, or with null starts an empty one. */
    GitTree(ObjectReader reader, @Nullable ObjectId root) throws IOException {
        folders.put("", read(reader, root));
        for (Slot.Kind kind : Slot.Kind.ENTITIES) {
            Item folder = items("").get(kind.stem() + "/");
            folders.put(kind.stem(), read(reader, folder == null ? null : folder.id()));
        }
    }

    private static NavigableMap<String, Item> read(ObjectReader reader, @Nullable ObjectId tree) throws IOException {
        NavigableMap<String, Item> items = new TreeMap<>();
        if (tree == null) {
            return items;
        }
        for (CanonicalTreeParser parser = new CanonicalTreeParser(null, reader, tree); !parser.eof(); parser.next(1)) {
            byte[] name = new byte[parser.getNameLength()];
            parser.getName(name, 0);
            items.put(
                    new String(name, ISO_8859_1) + (FileMode.TREE.equals(parser.getEntryRawMode()) ? "/" : ""),
                    new Item(name, parser.getEntryFileMode(), parser.getEntryObjectId()));
        }
        return items;
    }

    private NavigableMap<String, Item> items(String folder) {
        return requireNonNull(folders.get(folder));
    }

    /** The graph's files, by path. */
    Map<String, ObjectId> files() {
        Map<String, ObjectId> files = new HashMap<>();
        folders.forEach((folder, items) -> items.values().forEach(item -> {
            String path = pathOf(folder, item);
            if (item.mode().getObjectType() == Constants.OBJ_BLOB
                    && Slot.Kind.of(path).isPresent()) {
                files.put(path, item.id());
            }
        }));
        return files;
    }

    /** The paths of all else in the top and in the graph's two folders. */
    List<String> others() {
        return folders.entrySet().stream()
                .flatMap(folder -> folder.getValue().values().stream().map(item -> pathOf(folder.getKey(), item)))
                .filter(path -> Slot.Kind.of(path).isEmpty())
                .toList();
    }

    private static String pathOf(String folder, Item item) {
        return (folder.isEmpty() ? "" : folder + "/") + new String(item.name(), UTF_8);
    }

    /** The trees of the graph's folders. */
    Stream<ObjectId> subtrees() {
        return Slot.Kind.ENTITIES.stream()
                .map(kind -> items("").get(kind.stem() + "/"))
                .filter(Objects::nonNull)
                .map(Item::id);
    }

    /** A file's mode: executable if it was so, and otherwise plain. */
    FileMode modeOf(String path) {
        Item item = items(folderOf(path)).get(new String(nameOf(path), ISO_8859_1));
        return item != null && item.mode().equals(FileMode.EXECUTABLE_FILE) ? item.mode() : FileMode.REGULAR_FILE;
    }

    /** Sets a file, or with null removes it. */
    void set(String path, @Nullable ObjectId blob) {
        byte[] name = nameOf(path);
        FileMode mode = modeOf(path);
        items(folderOf(path))
                .compute(new String(name, ISO_8859_1), (key, old) -> blob == null ? null : new Item(name, mode, blob));
        changed.add(folderOf(path));
    }

    private static String folderOf(String path) {
        return path.substring(0, Math.max(0, path.indexOf('/')));
    }

    private static byte[] nameOf(String path) {
        return path.substring(path.indexOf('/') + 1).getBytes(UTF_8);
    }

    /** Adds the trees that changed to a batch, and returns the top one. */
    ObjectId write(ObjectBatch batch) {
        for (Slot.Kind kind : Slot.Kind.ENTITIES) {
            if (changed.contains(kind.stem())) {
                items("")
                        .compute(
                                kind.stem() + "/",
                                (key, old) -> items(kind.stem()).isEmpty()
                                        ? null
                                        : new Item(
                                                kind.stem().getBytes(UTF_8), FileMode.TREE, write(kind.stem(), batch)));
            }
        }
        changed.clear();
        return write("", batch);
    }

    private ObjectId write(String folder, ObjectBatch batch) {
        TreeFormatter tree = new TreeFormatter();
        items(folder).values().forEach(item -> tree.append(item.name(), item.mode(), item.id()));
        return batch.add(Constants.OBJ_TREE, tree.toByteArray());
    }
}
