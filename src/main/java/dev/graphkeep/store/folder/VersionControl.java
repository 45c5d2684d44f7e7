package dev.graphkeep.store.folder;

import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.TreeRules;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What matters where people and other programs also add to a graph's history and move its files, as they do with Git.
 * Each default is the answer for a history that only Graphkeep writes.
 */
public interface VersionControl {
    /**
     * Refuses, as {@link Ledger#checkUsable} does, a folder whose set-up has changed since. It is called before each
     * write.
     */
    default void checkSettings() throws IOException {}

    /** Whether someone else is in the middle of changing the tree, so that it means nothing for now. */
    default Optional<StoreException> busy() throws IOException {
        return Optional.empty();
    }

    /** Whether another program is writing to the tree at this moment, so that it is too soon to look for edits. */
    default boolean isBeingChanged() throws IOException {
        return false;
    }

    /** Throws a {@link LockHeldException} if another program holds a lock that a commit needs. */
    default void requireUnlocked() throws IOException {}

    /** What is wrong with entries after the head. While there are such, the tree is left to whoever is mending them. */
    default List<String> damage() {
        return List.of();
    }

    /** The highest version number that such an entry has used, or 0. */
    default long lastNumberUsed() {
        return 0;
    }

    /** The ledger's own files that a commit replaces. */
    default List<Path> replacedByCommit() throws IOException {
        return List.of();
    }

    /**
     * Brings the tree up to commits that came without their files, as a push's do.
     *
     * @param published the last version that the tree is known to have held in full
     */
    default void checkOutPushes(long published, Recovery recovery) throws IOException {}

    /** Whether someone has staged a change to the graph's files since the last call, which a commit would unstage. */
    default boolean hasNewlyStagedFiles() throws IOException {
        return false;
    }

    /** Whether all files of a kind were removed on purpose, so that their folder has gone with them. */
    default boolean wasEmptied(Slot.Kind kind) throws IOException {
        return false;
    }

    /** The rules may be asked at any time, with no lock held. */
    default TreeRules treeRules() {
        return TreeRules.PLAIN;
    }

    /** Whether people commit their own edits, so that their files are neither taken in nor mended. */
    default boolean holdsEdits() {
        return false;
    }

    /** Those of the paths whose file, or what is staged for it, is not as it was committed. */
    default List<String> uncommitted(List<String> paths) throws IOException {
        return List.of();
    }

    /**
     * Whether another program has removed part of a recent commit, which a load mends. This needs no lock.
     *
     * @param thorough whether to look further back than the last commit
     */
    default boolean hasLostCommits(boolean thorough) throws IOException {
        return false;
    }

    /** The paths, committed last or staged, that are not the graph's. */
    default List<String> otherTrackedFiles() throws IOException {
        return List.of();
    }

    /** What is kept beside the graph's own history, such as other branches, in words. */
    default List<String> otherHistories() throws IOException {
        return List.of();
    }
}
