package dev.graphkeep.disk;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Pattern;

/** Writing, syncing, listing and removing files. Nothing is durable until it, and the folder that names it, is synced. */
public final class Disk {
    private static final Logger LOG = Logger.getLogger(Disk.class.getName());
    private static final Pattern TEMPORARY = Pattern.compile("\\.graphkeep-[0-9a-f]+\\.tmp");
    private static final boolean WINDOWS = File.separatorChar == '\\';

    /** The JDK copies each write into a native buffer of the same size, and keeps it for the thread. */
    private static final int CHUNK = 1 << 18;

    private Disk() {}

    /** Writes a new temporary file in a folder, unsynced. A failure leaves nothing behind. */
    public static Path stage(Path folder, byte[] bytes) throws IOException {
        return stage(folder, Optional.empty(), channel -> write(channel, 0, bytes));
    }

    /** Writes a new temporary file beside a file that it is to replace, with that file's permissions. */
    public static Path stageBeside(Path file, byte[] bytes) throws IOException {
        return stage(requireNonNull(file.getParent()), Optional.of(file), channel -> write(channel, 0, bytes));
    }

    private static Path stage(Path folder, Optional<Path> replaced, Filler filler) throws IOException {
        Path file = folder.resolve(
                ".graphkeep-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
        try (FileChannel channel = FileChannel.open(file, CREATE_NEW, WRITE)) {
            replaced.ifPresent(old -> Permissions.copy(old, file));
            filler.fill(channel);
        } catch (IOException | RuntimeException e) {
            discard(file);
            throw e;
        }
        return file;
    }

    /** Writes the content of a new file. */
    public interface Filler {
        void fill(FileChannel channel) throws IOException;
    }

    public static boolean isTemporary(String name) {
        return name.startsWith(".") && TEMPORARY.matcher(name).matches();
    }

    /** Replaces a file so that a crash leaves the old content or the new, and the new once this returns. */
    public static void replace(Path file, byte[] bytes) throws IOException {
        replace(file, channel -> write(channel, 0, bytes));
    }

    public static void replace(Path file, Filler filler) throws IOException {
        Path folder = requireNonNull(file.getParent());
        place(folder, file, filler);
        syncFolder(folder);
    }

    /** Writes a new temporary file in a folder, and syncs its content. */
    public static Path stageSynced(Path folder, byte[] bytes) throws IOException {
        return stageSynced(folder, Optional.empty(), channel -> write(channel, 0, bytes));
    }

    private static Path stageSynced(Path folder, Optional<Path> replaced, Filler filler) throws IOException {
        return stage(folder, replaced, channel -> {
            filler.fill(channel);
            channel.force(false);
        });
    }

    /** Writes and syncs a file in {@code staging}, and renames it into place. The rename is not yet durable. */
    public static void place(Path staging, Path file, byte[] bytes) throws IOException {
        place(staging, file, channel -> write(channel, 0, bytes));
    }

    private static void place(Path staging, Path file, Filler filler) throws IOException {
        Path staged = stageSynced(staging, Optional.of(file), filler);
        try {
            Files.move(staged, file, ATOMIC_MOVE);
        } catch (IOException e) {
            discard(staged);
            throw e;
        }
    }

    public static void write(FileChannel channel, long position, byte[] bytes) throws IOException {
        for (int done = 0; done < bytes.length; ) {
            done += channel.write(ByteBuffer.wrap(bytes, done, Math.min(CHUNK, bytes.length - done)), position + done);
        }
    }

    /** Reads exactly the bytes from {@code start} up to {@code end}. */
    public static byte[] read(FileChannel channel, long start, long end) throws IOException {
        byte[] bytes = new byte[Math.toIntExact(end - start)];
        for (int done = 0; done < bytes.length; ) {
            int count = channel.read(ByteBuffer.wrap(bytes, done, Math.min(CHUNK, bytes.length - done)), start + done);
            if (count < 0) {
                throw new EOFException("the file was cut short while it was being read");
            }
            done += count;
        }
        return bytes;
    }

    /** A file's content, if it is there. */
    public static Optional<byte[]> read(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file, READ)) {
            return Optional.of(
                    channel.size() <= CHUNK
                            ? Channels.newInputStream(channel).readAllBytes()
                            : read(channel, 0, channel.size()));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    /** Syncs a file's content. One that has gone needs no syncing. */
    public static void syncFile(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file, WINDOWS ? WRITE : READ)) {
            channel.force(false);
        } catch (NoSuchFileException e) {
            LOG.log(Level.FINEST, "Gone before its sync", e);
        }
    }

    /** Syncs the names in a folder. Windows cannot open a folder, and journals names by itself. */
    public static void syncFolder(Path folder) throws IOException {
        if (!WINDOWS) {
            try (FileChannel channel = FileChannel.open(folder, READ)) {
                channel.force(true);
            }
        }
    }

    /** Makes a folder and any missing parents, durably. */
    public static void createFolder(Path folder) throws IOException {
        if (Files.isDirectory(folder)) {
            return;
        }
        Path parent = requireNonNull(folder.toAbsolutePath().getParent());
        createFolder(parent);
        Files.createDirectories(folder);
        try {
            syncFolder(parent);
        } catch (IOException e) {
            // Left in place, the next caller would take it for durable.
            discard(folder);
            throw e;
        }
    }

    /** The names in a folder, unsorted; none if it is missing. */
    public static List<String> names(Path folder) throws IOException {
        List<String> names = new ArrayList<>();
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
            entries.forEach(entry -> names.add(String.valueOf(entry.getFileName())));
        } catch (NoSuchFileException | NotDirectoryException e) {
            return List.of();
        } catch (DirectoryIteratorException e) {
            throw e.getCause();
        }
        return names;
    }

    /** Removes the temporary files that a crash left in a folder. The caller must hold whatever lock its writers take. */
    public static void sweep(Path folder) throws IOException {
        names(folder).stream().filter(Disk::isTemporary).forEach(name -> discard(folder.resolve(name)));
    }

    /** Removes a file whose staying would do no harm. */
    public static void discard(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            LOG.log(Level.FINE, "Left for a later sweep", e);
        }
    }

    /** Removes a file, or a folder with all that it holds. Links are not followed. */
    public static void deleteTree(Path path) throws IOException {
        if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
            for (String name : names(path)) {
                deleteTree(path.resolve(name));
            }
        }
        Files.deleteIfExists(path);
    }

    /** Copies a file, or a folder with all that it holds, unsynced. What is missing is passed over. */
    public static void copyTree(Path from, Path to) throws IOException {
        if (Files.isDirectory(from)) {
            Files.createDirectories(to);
            for (String name : names(from)) {
                copyTree(from.resolve(name), to.resolve(name));
            }
        } else if (Files.isRegularFile(from)) {
            Files.createDirectories(requireNonNull(to.getParent()));
            Files.copy(from, to);
        }
    }

    /** The cause of a failure in words that a client may see: it names a file, but no path. */
    public static String describe(IOException failure) {
        if (failure instanceof FileSystemException e) {
            String file = String.valueOf(e.getFile()).replaceAll(".*[/\\\\]", "");
            String kind = e instanceof AccessDeniedException
                    ? "Permission denied"
                    : e instanceof NoSuchFileException
                            ? "No such file or folder"
                            : e instanceof FileAlreadyExistsException
                                    ? "A file is in the way"
                                    : e.getClass().getSimpleName();
            return requireNonNullElse(e.getReason(), kind) + " (" + file + ")";
        }
        return requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName())
                .replaceAll("(?:[A-Za-z]:)?[/\\\\]\\S*[/\\\\]", "");
    }
}
