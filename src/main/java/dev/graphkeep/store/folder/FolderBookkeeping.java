package dev.graphkeep.store.folder;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.Guard;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import dev.graphkeep.store.Bookkeeping;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.logging.Logger;

/** Keeps each document in {@code <group>/<name>.json} below a folder. */
record FolderBookkeeping(Path folder) implements Bookkeeping {
    private static final Logger LOG = Logger.getLogger(FolderBookkeeping.class.getName());
    private static final String EXTENSION = Syntax.JSON.extension();

    @Override
    public Map<String, JsonNode> read(String group) {
        Map<String, JsonNode> documents = new TreeMap<>();
        try {
            for (String file : Disk.names(folder.resolve(group))) {
                if (file.endsWith(EXTENSION)) {
                    parse(group, file)
                            .ifPresent(
                                    json -> documents.put(file.substring(0, file.length() - EXTENSION.length()), json));
                }
            }
        } catch (IOException e) {
            throw new StoreException.Unavailable("The data folder cannot be read: " + Disk.describe(e), e);
        }
        return documents;
    }

    private Optional<JsonNode> parse(String group, String file) throws IOException {
        try {
            return Disk.read(folder.resolve(group).resolve(file))
                    .map(Syntax.JSON::read)
                    .filter(JsonNode::isObject);
        } catch (DocumentException e) {
            LOG.warning(Text.oneLine(group + "/" + file + " is damaged, and is passed over: " + e.getMessage()));
            return Optional.empty();
        }
    }

    @Override
    public void write(String group, String name, JsonNode document) {
        try {
            Disk.createFolder(folder.resolve(group));
            Disk.replace(folder.resolve(group).resolve(name + EXTENSION), Syntax.JSON.write(document));
        } catch (IOException e) {
            throw new StoreException.PersistFailed(Disk.describe(e), e);
        }
    }

    @Override
    public void remove(String group, String name) {
        try {
            if (Files.deleteIfExists(folder.resolve(group).resolve(name + EXTENSION))) {
                Disk.syncFolder(folder.resolve(group));
            }
        } catch (IOException e) {
            throw new StoreException.PersistFailed(Disk.describe(e), e);
        }
    }

    @Override
    public <T> T exclusively(String group, Deadline deadline, Supplier<T> work) {
        try (Guard held = GraphLock.guard(folder.resolve(group), deadline)) {
            Disk.sweep(folder.resolve(group));
            return work.get();
        } catch (IOException e) {
            throw new StoreException.PersistFailed(Disk.describe(e), e);
        }
    }
}
