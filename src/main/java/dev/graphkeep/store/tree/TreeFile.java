package dev.graphkeep.store.tree;

import dev.graphkeep.disk.FileStamp;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A file as it was last seen.
 *
 * @param fingerprint its CRC-32C and length, which tell whether it has changed since
 * @param stamp its stamp, once that alone is enough to tell
 */
public record TreeFile(
        Content content, long fingerprint, @Nullable FileStamp stamp) {
    /** Stands for the fingerprint of a file that is not there. */
    static final long ABSENT = -1;

    /** Stands for the fingerprint of a file that could not be read. */
    static final long UNREAD = -2;

    public static TreeFile of(Content content, byte[] bytes) {
        return new TreeFile(content, fingerprint(bytes, bytes.length), null);
    }

    static long fingerprint(byte[] bytes, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, length);
        return crc.getValue() << 31 | length;
    }

    /** Whether the file is the start of those bytes and stops in the middle of a line, which no editor leaves. */
    boolean isCutFrom(byte[] whole) {
        int length = (int) (fingerprint & Integer.MAX_VALUE);
        return length > 0
                && length < whole.length
                && whole[length - 1] != '\n'
                && whole[length] != '\n'
                && fingerprint(whole, length) == fingerprint;
    }
}
