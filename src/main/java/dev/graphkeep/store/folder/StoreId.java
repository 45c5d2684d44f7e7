package dev.graphkeep.store.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.history.GraphKey;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.UUID;
import java.util.logging.Level;
import java.util.logging.Logger;

/** The file that tells one data folder from another. */
final class StoreId {
    private static final Logger LOG = Logger.getLogger(StoreId.class.getName());

    /** What a folder with no id gets. On a disk that cannot be written, it lasts for as long as this process. */
    private final String fresh = UUID.randomUUID().toString().replace("-", "").substring(0, 16);

    /** Reads the id in a folder, and writes one if there is none. */
    String in(Path folder) throws IOException {
        Path file = folder.resolve("store-id.txt");
        Optional<String> stored =
                Disk.read(file).map(bytes -> new String(bytes, UTF_8).strip()).filter(GraphKey::isName);
        if (stored.isEmpty()) {
            try {
                Disk.createFolder(folder);
                Disk.replace(file, (fresh + "\n").getBytes(UTF_8));
            } catch (IOException e) {
                LOG.log(Level.FINE, "The store's id is not kept", e);
            }
        }
        return stored.orElse(fresh);
    }
}
