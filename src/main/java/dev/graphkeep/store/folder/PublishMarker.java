package dev.graphkeep.store.folder;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.FileStamp;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The last version whose files were all put in place, synced or not. Unsynced files outlive a killed process but not
 * the system, so the marker counts only in the boot and the folder that it was written in. It is never synced, and
 * without it {@link SyncMarker} decides.
 */
final class PublishMarker {
    private static final Logger LOG = Logger.getLogger(PublishMarker.class.getName());
    private static final Optional<String> BOOT = bootId();

    private final Path privateFolder;
    private final Path file;

    PublishMarker(Path privateFolder) {
        this.privateFolder = privateFolder;
        this.file = privateFolder.resolve("published");
    }

    /** Only Linux has one. */
    private static Optional<String> bootId() {
        try {
            return Files.readAllLines(Path.of("/proc/sys/kernel/random/boot_id")).stream()
                    .findFirst();
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private String prefix() throws IOException {
        return BOOT.orElse("") + " " + FileStamp.of(privateFolder).identity() + " ";
    }

    /** The version, or 0. */
    long read() throws IOException {
        Matcher text = Pattern.compile(Pattern.quote(prefix()) + "(\\d{15})\n")
                .matcher(new String(Disk.read(file).orElse(new byte[0]), ISO_8859_1));
        return BOOT.isPresent() && text.lookingAt() ? Long.parseLong(text.group(1)) : 0;
    }

    /** Never fails, since it is called after the commit point. */
    void write(long version) {
        try (FileChannel channel = FileChannel.open(file, CREATE, WRITE)) {
            Disk.write(channel, 0, (prefix() + String.format(Locale.ROOT, "%015d\n", version)).getBytes(ISO_8859_1));
        } catch (IOException e) {
            LOG.log(Level.FINE, "After a kill, the files' content will tell what is an edit", e);
        }
    }

    /** Withdraws it, after a failed sync has shown that the system may have dropped what was written. */
    void clear() {
        Disk.discard(file);
    }
}
