package dev.graphkeep.store.git;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Crew;
import dev.graphkeep.disk.Disk;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import org.eclipse.jgit.internal.storage.file.ObjectDirectory;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;

/** New objects, gathered in memory and then made durable together, before any ref points at them. */
final class ObjectBatch {
    /** Beyond this many, one pack costs far fewer syncs than loose objects do. */
    private static final int MOST_LOOSE = 200;

    @SuppressWarnings("ArrayRecordComponent") // These are never compared.
    private record Pending(int type, byte[] bytes) {}

    private final Repo repo;
    private final ObjectInserter.Formatter formatter = new ObjectInserter.Formatter();
    private final Map<ObjectId, Pending> pending = new LinkedHashMap<>();

    ObjectBatch(Repo repo) {
        this.repo = repo;
    }

    ObjectId add(int type, byte[] bytes) {
        ObjectId id = formatter.idFor(type, bytes);
        pending.put(id, new Pending(type, bytes));
        return id;
    }

    /** Enough of the objects to tell whether any has gone once they are written: all, or one of a pack. */
    List<ObjectId> witnesses() {
        return pending.keySet().stream()
                .limit(pending.size() > MOST_LOOSE ? 1 : MOST_LOOSE)
                .toList();
    }

    /** Makes the objects durable, and does some other jobs in the same go. */
    void write(List<Crew.Job> others, Crew crew) throws IOException {
        if (pending.size() > MOST_LOOSE) {
            crew.run(others);
            writePack();
        } else {
            writeLoose(others, crew);
        }
        pending.clear();
    }

    /** An object that is there already is written again, since nothing says that its writer synced it. */
    private void writeLoose(List<Crew.Job> others, Crew crew) throws IOException {
        Map<ObjectId, Path> staged = new HashMap<>();
        List<Crew.Job> jobs = new ArrayList<>(others);
        try {
            // Only the syncs go side by side. Threads that create files in one folder wait for each other.
            for (Map.Entry<ObjectId, Pending> object : pending.entrySet()) {
                Path file = Disk.stage(repo.privateFolder(), deflate(object.getValue()));
                staged.put(object.getKey(), file);
                repo.share(file);
                jobs.add(() -> Disk.syncFile(file));
            }
            crew.run(jobs);
            Set<Path> folders = new LinkedHashSet<>(List.of(repo.objects()));
            for (ObjectId id : pending.keySet()) {
                Path folder = requireNonNull(repo.loose(id).getParent());
                if (!Files.isDirectory(folder)) {
                    Files.createDirectories(folder);
                    repo.share(folder);
                }
                folders.add(folder);
                Files.move(requireNonNull(staged.get(id)), repo.loose(id), ATOMIC_MOVE);
            }
            crew.run(folders.stream()
                    .<Crew.Job>map(folder -> () -> Disk.syncFolder(folder))
                    .toList());
        } catch (IOException e) {
            staged.values().forEach(Disk::discard);
            throw e;
        }
    }

    private static byte[] deflate(Pending object) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        Deflater deflater = new Deflater(Deflater.BEST_SPEED);
        try (OutputStream out = new DeflaterOutputStream(bytes, deflater, 8192)) {
            out.write((Constants.typeString(object.type()) + " " + object.bytes().length + "\0").getBytes(UTF_8));
            out.write(object.bytes());
        } finally {
            deflater.end();
        }
        return bytes.toByteArray();
    }

    private void writePack() throws IOException {
        Path packs = repo.objects().resolve("pack");
        repo.createFolder(packs);
        Set<String> before = Set.copyOf(Disk.names(packs));
        try (var inserter = ((ObjectDirectory) repo.jgit().getObjectDatabase()).newPackInserter()) {
            inserter.checkExisting(false);
            for (Pending object : pending.values()) {
                inserter.insert(object.type(), object.bytes());
            }
            inserter.flush();
        }
        for (String name : Disk.names(packs)) {
            if (!before.contains(name)) {
                repo.share(packs.resolve(name));
                Disk.syncFile(packs.resolve(name));
            }
        }
        Disk.syncFolder(packs);
    }
}
