package dev.graphkeep.store.folder;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.graphkeep.disk.Disk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/**
 * The last version that the working tree held durably. A file that differs from the ledger is a hand edit if no save
 * has touched it since that version; otherwise it may be {@link CrashResidue}.
 */
final class SyncMarker {
    /** No file can be trusted: a repair was under way, or the marker itself is damaged. */
    static final long NOTHING_TRUSTED = -1;

    private final Path file;

    SyncMarker(Path privateFolder) {
        this.file = privateFolder.resolve("synced");
    }

    /** The version, or nothing for a tree that Graphkeep has not written yet. */
    Optional<Long> read() throws IOException {
        return Disk.read(file)
                .map(bytes -> new String(bytes, ISO_8859_1))
                .map(text -> text.matches("\\d{1,15}\r?\n") ? Long.parseLong(text.strip()) : NOTHING_TRUSTED);
    }

    boolean trustsNothing() throws IOException {
        return read().orElse(0L) == NOTHING_TRUSTED;
    }

    void write(long version) throws IOException {
        Disk.replace(file, (version == NOTHING_TRUSTED ? "repairing\n" : version + "\n").getBytes(ISO_8859_1));
    }
}
