package dev.graphkeep.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.TooLargeException;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Who has each graph open, and what their editor says of them. It is held in memory only. Servers on one store tell
 * each other of their own visitors, and a visitor who is not heard from again is forgotten.
 */
public final class Presence {
    static final Duration LIFETIME = Duration.ofSeconds(45);

    private static final Logger LOG = Logger.getLogger(Presence.class.getName());

    /** With its author, a visit must fit in one of PostgreSQL's notifications. */
    private static final int MOST_BYTES = 4096;

    private static final int LONGEST_NAME = 200;
    private static final int MOST_IN_A_GRAPH = 200;
    private static final int MOST_GRAPHS = 20_000;
    private static final Update NOBODY = Update.presence(Json.object().set("items", Json.array()));

    private final String server = UUID.randomUUID().toString();
    private final GraphStore store;
    private final Consumer<GraphKey> changed;
    private final Executor executor;
    private final LongSupplier nanoTime;
    private final Map<GraphKey, Room> rooms = new ConcurrentHashMap<>();

    /** {@code item} is what clients see, and {@code local} says that the visitor calls this server. */
    private record Visit(JsonNode item, long heardAt, boolean local) {}

    private record Room(Map<String, Visit> visits, Update update) {
        ObjectNode toJson() {
            return Json.object().set("items", Json.array(visits.values(), Visit::item));
        }
    }

    Presence(GraphStore store, Consumer<GraphKey> changed, Executor executor, LongSupplier nanoTime) {
        this.store = store;
        this.changed = changed;
        this.executor = executor;
        this.nanoTime = nanoTime;
    }

    /**
     * Notes a visitor, or that they are still there.
     *
     * @param owner who alone may change or end this visit; empty where there are no tokens
     */
    public void enter(GraphKey key, String owner, String session, Author author, ObjectNode state) {
        if (Json.compact(state).length > MOST_BYTES) {
            throw new TooLargeException("A visitor's state may take at most " + MOST_BYTES + " bytes");
        }
        ObjectNode item = Json.object().put("session", session);
        item.set("author", new Author(shortened(author.name()), shortened(author.email())).toJson());
        String visitor = visitor(owner, session);
        if (!set(key, visitor, item.set("state", state), true)) {
            throw new TooLargeException("No more visitors can be shown: the limits are " + MOST_IN_A_GRAPH
                    + " in a graph, and " + MOST_GRAPHS + " graphs");
        }
        announce(key, visitor, item);
    }

    public void leave(GraphKey key, String owner, String session) {
        String visitor = visitor(owner, session);
        set(key, visitor, null, true);
        announce(key, visitor, null);
    }

    private static String visitor(String owner, String session) {
        return GraphKey.requireName("session", session) + " " + Sha256.of(owner.getBytes(UTF_8));
    }

    private static String shortened(String text) {
        return text.substring(0, Math.min(text.length(), LONGEST_NAME));
    }

    public ObjectNode of(GraphKey key) {
        return room(key).toJson();
    }

    /** The same object for as long as nothing changes. */
    Update update(GraphKey key) {
        return room(key).update();
    }

    private Room room(GraphKey key) {
        return rooms.getOrDefault(key, new Room(Map.of(), NOBODY));
    }

    /** Returns false if there is no room for a newcomer. */
    private boolean set(GraphKey key, String visitor, @Nullable JsonNode item, boolean local) {
        Map<String, Visit> before = room(key).visits();
        if (item != null
                && !before.containsKey(visitor)
                && (before.size() >= MOST_IN_A_GRAPH || (before.isEmpty() && rooms.size() >= MOST_GRAPHS))) {
            return false;
        }
        change(
                key,
                visits -> visits.compute(
                        visitor, (same, old) -> item == null ? null : new Visit(item, nanoTime.getAsLong(), local)));
        return true;
    }

    private void change(GraphKey key, Consumer<Map<String, Visit>> edit) {
        rooms.compute(key, (same, old) -> {
            Map<String, Visit> visits = new TreeMap<>(old == null ? Map.of() : old.visits());
            edit.accept(visits);
            ObjectNode json = new Room(visits, NOBODY).toJson();
            return visits.isEmpty()
                    ? null
                    : new Room(
                            visits,
                            old != null && Json.same(json, old.toJson()) ? old.update() : Update.presence(json));
        });
        changed.accept(key);
    }

    /** Forgets those who have been silent for too long. */
    void expire() {
        Predicate<Visit> gone = visit -> nanoTime.getAsLong() - visit.heardAt() > LIFETIME.toNanos();
        rooms.forEach((key, room) -> {
            if (room.visits().values().stream().anyMatch(gone)) {
                change(key, visits -> visits.values().removeIf(gone));
            }
        });
    }

    private void announce(GraphKey key, String visitor, @Nullable JsonNode item) {
        send(Json.object()
                .put("account", key.account())
                .put("graph", key.id())
                .put("visitor", visitor)
                .set("item", item));
    }

    /** Asks the other servers to say again who is with them. */
    void askOthers() {
        executor.execute(() -> send(Json.object().put("ask", true)));
    }

    private void send(ObjectNode message) {
        try {
            store.announce(new String(Json.compact(message.put("server", server)), UTF_8));
        } catch (StoreException e) {
            LOG.log(Level.FINE, "Other servers will hear at the visitor's next call", e);
        }
    }

    /** Takes a message that some server announced. */
    void heard(String text) {
        try {
            Fields message = Fields.of(Syntax.JSON.read(text.getBytes(UTF_8)));
            if (message.text("server").equals(server)) {
                return;
            }
            if (message.json().has("ask")) {
                executor.execute(this::announceOwn);
            } else {
                set(
                        new GraphKey(message.text("account"), message.text("graph")),
                        message.text("visitor"),
                        message.optional("item").orElse(null),
                        false);
            }
        } catch (DocumentException | TooLargeException e) {
            LOG.log(Level.FINE, "An announcement is not about presence", e);
        }
    }

    private void announceOwn() {
        rooms.forEach((key, room) -> room.visits().forEach((visitor, visit) -> {
            if (visit.local()) {
                announce(key, visitor, visit.item());
            }
        }));
    }
}
