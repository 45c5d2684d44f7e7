package dev.graphkeep.store.tree;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Files that are written but not yet in place. Closing it removes those that were not published. */
public final class Staged implements AutoCloseable {
    private final Path folder;
    private final List<WorkingTree.Edit> edits;
    private final Consumer<WorkingTree.Edit> published;
    private final Map<String, Path> temporary = new HashMap<>();

    Staged(Path folder, List<WorkingTree.Edit> edits, Consumer<WorkingTree.Edit> published) throws IOException {
        this.folder = folder;
        this.edits = edits;
        this.published = published;
        try {
            for (WorkingTree.Edit edit : edits) {
                if (edit.file() != null) {
                    temporary.put(edit.path(), stage(edit));
                }
            }
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    private Path stage(WorkingTree.Edit edit) throws IOException {
        Path parent = requireNonNull(folder.resolve(edit.path()).getParent());
        try {
            return Disk.stageBeside(folder.resolve(edit.path()), edit.bytes().array());
        } catch (NoSuchFileException e) {
            // Git keeps no empty folder, so a tree that came through it may lack one.
            Files.createDirectory(parent);
            return Disk.stageBeside(folder.resolve(edit.path()), edit.bytes().array());
        }
    }

    /** Renames each file into place, the meta file last, so that its version vouches for all the others. */
    public void publish() throws IOException {
        for (WorkingTree.Edit edit : edits) {
            Path staged = temporary.get(edit.path());
            if (staged == null) {
                Files.deleteIfExists(folder.resolve(edit.path()));
            } else {
                Files.move(staged, folder.resolve(edit.path()), ATOMIC_MOVE);
                temporary.remove(edit.path());
            }
            published.accept(edit);
        }
    }

    @Override
    public void close() {
        temporary.values().forEach(Disk::discard);
    }
}
