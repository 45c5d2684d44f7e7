package dev.graphkeep.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What the file system says of a file without reading it. A different stamp means that it may have changed. */
public record FileStamp(
        long size, long modifiedNanos, @Nullable Object identity) {
    public static final FileStamp MISSING = new FileStamp(0, 0, "missing");

    /** Some file systems keep times to two seconds, so a file can change again that soon and keep its stamp. */
    private static final long COARSEST_CLOCK_MILLIS = 2000;

    private static final Instant PROCESS_START =
            ProcessHandle.current().info().startInstant().orElseGet(Instant::now);

    public static FileStamp of(Path file) throws IOException {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return new FileStamp(
                    attributes.size(), attributes.lastModifiedTime().to(TimeUnit.NANOSECONDS), attributes.fileKey());
        } catch (NoSuchFileException e) {
            return MISSING;
        }
    }

    public Instant modified() {
        return Instant.EPOCH.plusNanos(modifiedNanos);
    }

    /** Whether the file was last written before this process started, as one that a crash left was. */
    public boolean predatesProcess() {
        return modified().isBefore(PROCESS_START);
    }

    /** Whether any later change is sure to give another stamp. */
    public boolean isSettled() {
        return Math.abs(System.currentTimeMillis() - modifiedNanos / 1_000_000) > COARSEST_CLOCK_MILLIS;
    }

    /** Whether this is the same file as before, with more at its end. */
    public boolean grewFrom(FileStamp before) {
        return Objects.equals(identity, before.identity) && size > before.size;
    }
}
