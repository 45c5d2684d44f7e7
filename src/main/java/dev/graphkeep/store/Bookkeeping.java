package dev.graphkeep.store;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Small named documents that a store keeps beside its graphs, such as how far each graph is synced with a remote. All
 * servers on the store see the same ones. Groups and names are what {@link dev.graphkeep.history.GraphKey#isName}
 * allows.
 */
public interface Bookkeeping {
    /** A group's documents by name. One that is damaged is left out. */
    Map<String, JsonNode> read(String group);

    /** Replaces a document. A crash leaves the old one or the new, and the new once this returns. */
    void write(String group, String name, JsonNode document);

    void remove(String group, String name);

    /**
     * Runs work while no other thread or process does so for this group. The lock ends with its holder's process.
     *
     * @throws StoreException.LockTimeout if another still holds it at the deadline
     */
    <T> T exclusively(String group, Deadline deadline, Supplier<T> work);
}
