package dev.graphkeep.conversation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.history.HistoryException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The operations on a conversation, as the Loom engine has them. Each is to be one commit. */
public record Edits(Tree tree) {
    /** Follows the children that already say the same, chains new nodes for the rest, and returns the last node. */
    public String append(Fields request) {
        List<Message> messages =
                request.allowOnly("parent", "messages", "metadata").list("messages", Message::read).stream()
                        .flatMap(Optional::stream)
                        .toList();
        return append(
                request.optionalText("parent").orElse(tree.root()),
                messages,
                request.optionalObject("metadata").map(Fields::json).orElseGet(Json::object));
    }

    private String append(String parent, List<Message> messages, ObjectNode metadata) {
        ObjectNode stamped = stamped(metadata);
        String at = parent;
        tree.require(parent);
        for (Message message : messages) {
            String above = at;
            at = tree.children(above).stream()
                    .filter(child -> tree.message(child).saysTheSameAs(message))
                    .findFirst()
                    .orElseGet(() -> add(above, message, stamped));
        }
        return at;
    }

    private String add(String parent, Message message, ObjectNode metadata) {
        String id = tree.newId();
        tree.put(id, message, metadata);
        tree.attach(id, parent);
        return id;
    }

    private ObjectNode stamped(ObjectNode metadata) {
        ObjectNode stamped =
                Json.object().put("timestamp", Timestamps.format(Instant.now())).put("original_root_id", tree.root());
        return stamped.<ObjectNode>set("source_info", byUser()).setAll(metadata);
    }

    private static ObjectNode byUser() {
        return Json.object().put("type", "user");
    }

    /** A new node takes the text before a position, counted in UTF-16 units, and is returned. The old one keeps the rest. */
    public String split(String id, long position) {
        Message message = tree.message(id);
        String text = message.text();
        if (position <= 0 || position >= text.length()) {
            throw new DocumentException("The position must be from 1 to " + (text.length() - 1));
        }
        if (cutsPair(text, (int) position)) {
            throw new DocumentException("Position " + position + " is inside a surrogate pair; use " + (position - 1)
                    + " or " + (position + 1));
        }
        ObjectNode metadata = stamped(Json.shallowCopy(tree.metadata(id)).retain("source_info", "tags", "custom_data"))
                .put("split_source", id);
        String left = add(parentOf(id), message.withText(text.substring(0, (int) position)), metadata);
        tree.put(id, message.withText(text.substring((int) position)), tree.metadata(id));
        tree.attach(id, left);
        return left;
    }

    private static boolean cutsPair(String text, int position) {
        return position > 0
                && position < text.length()
                && Character.isSurrogatePair(text.charAt(position - 1), text.charAt(position));
    }

    /** Rewrites a leaf in place. A node with children keeps them, and the new text branches off where it starts to differ. */
    public String edit(String id, String text) {
        Message message = tree.message(id);
        String old = message.text();
        Message edited = message.withText(text);
        if (tree.children(id).isEmpty()) {
            if (!text.equals(old)) {
                tree.put(id, edited, Json.shallowCopy(tree.metadata(id)).set("source_info", byUser()));
            }
            return id;
        }
        int shared = sharedPrefix(old, text);
        String from = shared == 0 ? parentOf(id) : shared == old.length() ? id : split(id, shared);
        String end = shared == text.length()
                ? from
                : append(from, List.of(message.withText(text.substring(shared))), Json.object());
        List<JsonNode> bookmarks = new ArrayList<>(tree.bookmarks());
        IntStream.range(0, bookmarks.size())
                .filter(i -> !end.equals(id)
                        && bookmarks.get(i).path("nodeId").asText().equals(id))
                .findFirst()
                .ifPresent(i -> bookmarks.set(i, pointed(bookmarks.get(i), end)));
        tree.bookmarks(bookmarks);
        return end;
    }

    /** The longest common start that cuts no pair and leaves no piece blank. */
    private static int sharedPrefix(String old, String text) {
        int mismatch = Arrays.mismatch(old.toCharArray(), text.toCharArray());
        int shared = mismatch < 0 ? old.length() : mismatch;
        while (shared > 0
                && (cutsPair(old, shared)
                        || cutsPair(text, shared)
                        || isBlankFrom(old, shared)
                        || isBlankFrom(text, shared))) {
            shared--;
        }
        return Message.trim(old.substring(0, shared)).isEmpty() ? 0 : shared;
    }

    private static boolean isBlankFrom(String text, int start) {
        return start < text.length() && Message.trim(text.substring(start)).isEmpty();
    }

    /** Removes a node with all below it, or alone with its children moved up. Returns its parent. */
    public String delete(String id, boolean reparent) {
        String parent = parentOf(id);
        if (reparent) {
            tree.children(id).forEach(child -> tree.attach(child, parent));
        }
        tree.remove(tree.subtree(id));
        return parent;
    }

    private String parentOf(String id) {
        tree.message(id);
        return tree.parent(id).orElse(tree.root());
    }

    /** Replaces a node's metadata. What Loom requires of it stays unless it is given. */
    public String replaceMetadata(String id, ObjectNode metadata) {
        tree.put(
                id,
                tree.message(id),
                Json.shallowCopy(tree.metadata(id))
                        .retain("timestamp", "original_root_id", "source_info")
                        .setAll(metadata));
        return id;
    }

    /** Sets a bookmark, whose title is unique within the conversation. */
    public String bookmark(String title, String id) {
        tree.require(id);
        JsonNode old = find(title)
                .orElse(Json.object().put("title", title).put("createdAt", Timestamps.format(Instant.now())));
        tree.bookmarks(
                Stream.concat(tree.bookmarks().stream().filter(each -> !each.equals(old)), Stream.of(pointed(old, id)))
                        .toList());
        return id;
    }

    /** Removes a bookmark, and returns the node that it was on. */
    public String removeBookmark(String title) {
        JsonNode old = find(title)
                .orElseThrow(() -> new HistoryException.NotFound("There is no bookmark " + Text.quote(title)));
        tree.bookmarks(
                tree.bookmarks().stream().filter(each -> !each.equals(old)).toList());
        return old.path("nodeId").asText();
    }

    private Optional<JsonNode> find(String title) {
        return tree.bookmarks().stream()
                .filter(each -> each.path("title").asText().equals(title))
                .findFirst();
    }

    private static JsonNode pointed(JsonNode bookmark, String id) {
        return Json.shallowCopy(Fields.of(bookmark).json())
                .put("nodeId", id)
                .put("updatedAt", Timestamps.format(Instant.now()));
    }
}
