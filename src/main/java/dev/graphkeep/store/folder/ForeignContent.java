package dev.graphkeep.store.folder;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.store.tree.Slot;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds what a graph's folder holds beside the graph, and a purge must therefore not erase. */
final class ForeignContent {
    private static final Set<String> OURS =
            Set.of("nodes", "edges", "quarantine", GraphLock.FILE, ".gitattributes", ".gitignore", ".gitkeep");

    /** What editors and file managers leave wherever they go. */
    private static final Pattern LITTER =
            Pattern.compile("\\.DS_Store|Thumbs\\.db|desktop\\.ini|\\.[_#].*|#.*#|.*~|\\..*\\.sw[a-p]");

    private ForeignContent() {}

    static List<String> in(GraphFolder folder) throws IOException {
        Path root = folder.tree().folder();
        Set<String> paths = new TreeSet<>(Disk.names(root));
        for (Slot.Kind kind : Slot.Kind.ENTITIES) {
            Disk.names(root.resolve(kind.stem())).forEach(name -> paths.add(kind.stem() + "/" + name));
        }
        folder.tree().paths().forEach(paths::remove);
        paths.addAll(folder.ledger().otherTrackedFiles());
        paths.removeAll(folder.ledger().ownNames());
        paths.removeIf(path -> isHarmless(path.substring(path.indexOf('/') + 1)));
        if (folder.ledger().holdsEdits()) {
            folder.ledger()
                    .uncommitted(folder.tree().paths())
                    .forEach(path -> paths.add("uncommitted changes to " + path));
        }
        return Stream.concat(folder.ledger().otherHistories().stream(), paths.stream())
                .toList();
    }

    private static boolean isHarmless(String name) {
        return OURS.contains(name)
                || Disk.isTemporary(name)
                || LITTER.matcher(name).matches();
    }
}
