package dev.graphkeep.store.tree;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Syntax;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.zip.CRC32C;

/** The CRC-32C and the length of what is written to it, in one number: enough to tell that a file has changed. */
final class Fingerprint extends OutputStream {
    /** Stands for a file that is not there. */
    static final long ABSENT = -1;

    /** Stands for a file that could not be read. */
    static final long UNREAD = -2;

    private final CRC32C crc = new CRC32C();
    private long length;

    static long of(byte[] bytes, int count) {
        Fingerprint fingerprint = new Fingerprint();
        fingerprint.write(bytes, 0, count);
        return fingerprint.value();
    }

    static long of(Path file) throws IOException {
        Fingerprint fingerprint = new Fingerprint();
        try (InputStream in = Files.newInputStream(file)) {
            in.transferTo(fingerprint);
            return fingerprint.value();
        } catch (NoSuchFileException e) {
            return ABSENT;
        }
    }

    /** That of the file that would be written for a value. */
    static long of(JsonNode value, Syntax syntax) {
        Fingerprint fingerprint = new Fingerprint();
        syntax.write(value, bytes -> fingerprint.write(bytes, 0, bytes.length));
        return fingerprint.value();
    }

    static int lengthOf(long fingerprint) {
        return (int) (fingerprint & Integer.MAX_VALUE);
    }

    @Override
    public void write(int b) {
        write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int count) {
        crc.update(bytes, offset, count);
        length += count;
    }

    private long value() {
        return crc.getValue() << 31 | (length & Integer.MAX_VALUE);
    }
}
