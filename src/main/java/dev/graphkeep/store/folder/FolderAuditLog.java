package dev.graphkeep.store.folder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.Guard;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.store.AuditLog;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.StoreException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Keeps a line for each record in {@code <account>.ndjson} in a folder. A record's position is where its line starts.
 */
record FolderAuditLog(Path folder, Duration lockTimeout) implements AuditLog {
    private static final int CHUNK = 1 << 16;

    private Path fileOf(String account) {
        // A file system may ignore case, and accounts do not.
        return folder.resolve(account.replaceAll("[A-Z]", "+$0") + ".ndjson");
    }

    @Override
    public void append(String account, ObjectNode record) {
        try (Guard held = GraphLock.guard(folder, Deadline.in(lockTimeout));
                FileChannel file = FileChannel.open(fileOf(account), CREATE, READ, WRITE)) {
            long end = file.size();
            // A line that a crash cut short stays, and must not swallow the next.
            boolean torn = end > 0 && Disk.read(file, end - 1, end)[0] != '\n';
            Disk.write(
                    file, end, ((torn ? "\n" : "") + new String(Json.compact(record), UTF_8) + "\n").getBytes(UTF_8));
            file.force(false);
            Disk.syncFolder(folder);
        } catch (IOException e) {
            throw new StoreException.PersistFailed("the audit trail: " + Disk.describe(e), e);
        }
    }

    @Override
    public List<Item> before(String account, long position, int limit) {
        List<Item> items = new ArrayList<>();
        try (FileChannel file = FileChannel.open(fileOf(account), READ)) {
            long end = Math.min(position, file.size());
            for (int size = CHUNK; end > 0 && items.size() < limit; ) {
                long start = Math.max(0, end - size);
                long reached = readBack(Disk.read(file, start, end), start, items, limit);
                size = reached == end ? 2 * size : size;
                end = reached;
            }
        } catch (NoSuchFileException e) {
            return List.of();
        } catch (IOException e) {
            throw new StoreException.Unavailable("The audit trail cannot be read: " + Disk.describe(e), e);
        }
        return items;
    }

    /** Adds the lines that start within some bytes, last first, and returns where the earliest of them starts. */
    private static long readBack(byte[] bytes, long offset, List<Item> items, int limit) {
        int end = bytes.length;
        for (int start = end - 1; start >= 0 && items.size() < limit; start--) {
            if (start == 0 ? offset == 0 : bytes[start - 1] == '\n') {
                long position = offset + start;
                parse(Arrays.copyOfRange(bytes, start, end)).ifPresent(record -> items.add(new Item(position, record)));
                end = start;
            }
        }
        return offset + end;
    }

    private static Optional<JsonNode> parse(byte[] line) {
        try {
            return Optional.of(Syntax.JSON.read(line)).filter(JsonNode::isObject);
        } catch (DocumentException e) {
            return Optional.empty();
        }
    }
}
