package dev.graphkeep.service;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Text;
import dev.graphkeep.history.Action;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Standing;
import dev.graphkeep.history.Tag;
import dev.graphkeep.store.GraphStore;
import java.util.Optional;
import java.util.regex.Pattern;

/** Names for versions. They are part of a graph's standing, so they go wherever its log does. */
public record Tags(GraphStore store, Saves saves) {
    private static final Pattern NAME = Pattern.compile("\\p{L}[\\p{L}\\p{M}\\p{N}._-]{0,99}");
    private static final Pattern RESERVED = Pattern.compile("(?i)active|head");

    /** Each entry of the log holds all tags, so these bound what they add to a save. */
    private static final int MOST = 1000;

    private static final int LONGEST_NOTE = 500;

    /** Sets a tag. The answer counts as created if the name is new. */
    public Saved set(GraphKey key, String name, Tag tag, boolean force, Intent intent) {
        if (!NAME.matcher(name).matches() || RESERVED.matcher(name).matches()) {
            throw new DocumentException(
                    "A tag's name is a letter and up to 99 more letters, digits, dots, dashes and underscores, and is not active or head; "
                            + Text.quote(name) + " will not do");
        }
        if (tag.note().length() > LONGEST_NOTE) {
            throw new DocumentException("A tag's note may have up to " + LONGEST_NOTE + " characters");
        }
        return saves.inTurn(key, intent, turn -> {
            Standing standing = turn.visible().standing();
            turn.require(intent.base());
            store.read(key, tag.version());
            Tag old = standing.tags().get(name);
            if (old != null && old.version() != tag.version() && !force) {
                throw new TagExistsException(name, old.version());
            }
            if (old == null && standing.tags().size() >= MOST) {
                throw new DocumentException("A graph may have up to " + MOST + " tags; delete one first");
            }
            return saves.move(
                    turn,
                    standing.withTags(tags -> tags.put(name, tag)),
                    Action.tagged(name, tag.version()),
                    old == null,
                    intent);
        });
    }

    public Saved remove(GraphKey key, String name, Intent intent) {
        return saves.inTurn(key, intent, turn -> {
            Standing standing = turn.visible().standing();
            turn.require(intent.base());
            return saves.move(
                    turn,
                    standing.withTags(tags -> tags.remove(name)),
                    Action.untagged(name, find(key, standing, name).version()),
                    false,
                    intent);
        });
    }

    static Tag find(GraphKey key, Standing standing, String name) {
        return Optional.ofNullable(standing.tags().get(name))
                .orElseThrow(() ->
                        new HistoryException.NotFound("Graph \"" + key.id() + "\" has no tag " + Text.quote(name)));
    }
}
