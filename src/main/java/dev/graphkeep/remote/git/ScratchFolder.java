package dev.graphkeep.remote.git;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.Guard;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.logging.Level;
import java.util.logging.Logger;

/** A private temporary folder. One that a killed process has left is removed by the next that makes one. */
final class ScratchFolder implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(ScratchFolder.class.getName());
    private static final String PREFIX = "graphkeep-remote-";
    private static final String GUARD = "guard";

    /** It is made once the guard is held, so that a folder is never taken for abandoned before that. */
    private static final String CONTENT = "content";

    private final Path folder;
    private final Guard guard;

    ScratchFolder() throws IOException {
        folder = Files.createTempDirectory(PREFIX);
        guard = Guard.tryAcquire(folder.resolve(GUARD)).orElseThrow(() -> new IOException("a new folder is locked"));
        Files.createDirectory(path());
        Path parent = requireNonNull(folder.getParent());
        Disk.names(parent).stream()
                .filter(name -> name.startsWith(PREFIX))
                .forEach(name -> removeIfAbandoned(parent.resolve(name)));
    }

    Path path() {
        return folder.resolve(CONTENT);
    }

    private void removeIfAbandoned(Path other) {
        try {
            if (Files.getOwner(other, LinkOption.NOFOLLOW_LINKS).equals(Files.getOwner(folder))
                    && Files.exists(other.resolve(CONTENT))) {
                try (Guard free = Guard.tryAcquire(other.resolve(GUARD)).orElse(null)) {
                    if (free != null) {
                        Disk.deleteTree(other);
                    }
                }
            }
        } catch (IOException e) {
            LOG.log(Level.FINE, "It is left for the next time", e);
        }
    }

    @Override
    public void close() {
        guard.close();
        try {
            Disk.deleteTree(folder);
        } catch (IOException e) {
            LOG.log(Level.FINE, "The next clone removes it", e);
        }
    }
}
