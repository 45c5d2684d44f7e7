package dev.graphkeep.remote.git;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.document.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.lib.TreeFormatter;
import org.eclipse.jgit.treewalk.CanonicalTreeParser;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.jspecify.annotations.Nullable;

/** Reads the folders of commits, and makes new ones in which all but some files are as they were. */
public record Trees(ObjectReader reader, ObjectInserter inserter) {
    /** One thing in a folder. Its name is its bytes as Latin-1, so that any name is written back as it was. */
    public record Item(String rawName, FileMode mode, ObjectId id) {
        public String name() {
            return new String(rawName.getBytes(ISO_8859_1), UTF_8);
        }

        public boolean isFolder() {
            return FileMode.TREE.equals(mode.getBits());
        }

        /** False for a folder, a symbolic link or a submodule. */
        public boolean isFile() {
            return (mode.getBits() & FileMode.TYPE_MASK) == FileMode.TYPE_FILE;
        }
    }

    private static String raw(String name) {
        return new String(name.getBytes(UTF_8), ISO_8859_1);
    }

    /** What a folder holds. Null stands for one that is not there. */
    public List<Item> list(@Nullable ObjectId tree) throws IOException {
        List<Item> items = new ArrayList<>();
        if (tree == null) {
            return items;
        }
        for (CanonicalTreeParser parser = new CanonicalTreeParser(null, reader, tree); !parser.eof(); parser.next(1)) {
            byte[] name = new byte[parser.getNameLength()];
            parser.getName(name, 0);
            items.add(new Item(new String(name, ISO_8859_1), parser.getEntryFileMode(), parser.getEntryObjectId()));
        }
        return items;
    }

    /** What is at a path below a folder. The empty path is that folder. */
    public Optional<Item> find(@Nullable ObjectId tree, String path) throws IOException {
        if (tree == null || path.isEmpty()) {
            return Optional.ofNullable(tree).map(root -> new Item("", FileMode.TREE, root));
        }
        try (TreeWalk found = TreeWalk.forPath(reader, path, tree)) {
            return Optional.ofNullable(found)
                    .map(walk -> new Item(raw(walk.getNameString()), walk.getFileMode(0), walk.getObjectId(0)));
        }
    }

    /** A folder with files set, or where their content is empty removed. Folders that this empties go too. */
    public ObjectId edit(@Nullable ObjectId tree, Map<String, Optional<byte[]>> files) throws IOException {
        Map<String, Item> items = new HashMap<>();
        list(tree).forEach(item -> items.put(item.rawName(), item));
        Map<String, Map<String, Optional<byte[]>>> below = new HashMap<>();
        for (Map.Entry<String, Optional<byte[]>> file : files.entrySet()) {
            String[] parts = file.getKey().split("/", 2);
            String name = raw(parts[0]);
            if (parts.length == 2) {
                below.computeIfAbsent(name, none -> new HashMap<>()).put(parts[1], file.getValue());
            } else if (file.getValue().isEmpty()) {
                items.remove(name);
            } else {
                Item old = items.get(name);
                items.put(
                        name,
                        new Item(
                                name,
                                old != null && old.isFile() ? old.mode() : FileMode.REGULAR_FILE,
                                inserter.insert(
                                        Constants.OBJ_BLOB, file.getValue().get())));
            }
        }
        for (Map.Entry<String, Map<String, Optional<byte[]>>> folder : below.entrySet()) {
            Item old = items.remove(folder.getKey());
            if (old != null && !old.isFolder()) {
                throw new RemoteException(
                        Text.quote(old.name()) + " in the repository is not a folder, and one of that name is needed");
            }
            ObjectId edited = edit(old == null ? null : old.id(), folder.getValue());
            if (!edited.equals(Constants.EMPTY_TREE_ID)) {
                items.put(folder.getKey(), new Item(folder.getKey(), FileMode.TREE, edited));
            }
        }
        TreeFormatter formatter = new TreeFormatter();
        // Git sorts by bytes, with a slash after a folder's name.
        items.values().stream()
                .sorted(Comparator.comparing(item -> item.rawName() + (item.isFolder() ? "/" : "")))
                .forEach(item -> formatter.append(item.rawName().getBytes(ISO_8859_1), item.mode(), item.id()));
        return inserter.insert(formatter);
    }
}
