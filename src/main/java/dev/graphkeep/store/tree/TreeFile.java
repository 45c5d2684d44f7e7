package dev.graphkeep.store.tree;

import dev.graphkeep.disk.FileStamp;
import org.jspecify.annotations.Nullable;

/**
 * A file as it was last seen.
 *
 * @param fingerprint see {@link Fingerprint}
 * @param ours whether it is known to be just as Graphkeep would write it
 * @param stamp its stamp, once that alone is enough to tell that it is unchanged
 */
public record TreeFile(
        Content content, long fingerprint, @Nullable FileStamp stamp, boolean ours) {
    public static TreeFile of(Content content, byte[] bytes) {
        return new TreeFile(content, Fingerprint.of(bytes, bytes.length), null, false);
    }

    static TreeFile ours(Content content, long fingerprint) {
        return new TreeFile(content, fingerprint, null, true);
    }

    TreeFile withStamp(@Nullable FileStamp replacement) {
        return new TreeFile(content, fingerprint, replacement, ours);
    }

    /** Whether the file is the start of those bytes and stops in the middle of a line, which no editor leaves. */
    boolean isCutFrom(byte[] whole) {
        int length = Fingerprint.lengthOf(fingerprint);
        return length > 0
                && length < whole.length
                && whole[length - 1] != '\n'
                && whole[length] != '\n'
                && Fingerprint.of(whole, length) == fingerprint;
    }
}
