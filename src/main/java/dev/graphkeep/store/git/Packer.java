package dev.graphkeep.store.git;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.Guard;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.eclipse.jgit.internal.storage.file.ObjectDirectory;
import org.eclipse.jgit.internal.storage.file.Pack;
import org.eclipse.jgit.internal.storage.pack.PackWriter;
import org.eclipse.jgit.lib.NullProgressMonitor;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.revwalk.RevObject;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.storage.pack.PackConfig;

/**
 * Moves loose objects into a pack, and joins the packs when they grow many. It takes every object, reachable or not,
 * and removes the old copies only once the new pack is durable. So it needs no lock against saves or people.
 */
final class Packer {
    private static final int MOST_PACKS = 20;

    /** Objects spread evenly over 256 folders, so this many in four of them stand for about 2,000. */
    private static final int LOOSE_IN_SAMPLE = 32;

    private final Repo repo;
    private final Path packs;

    Packer(Repo repo) {
        this.repo = repo;
        this.packs = repo.objects().resolve("pack");
    }

    void packIfDue() throws IOException {
        if (repo.settings().isOn("extensions", "preciousObjects")) {
            return;
        }
        int sampled = 0;
        for (String folder : List.of("17", "5a", "9c", "e3")) {
            sampled += Disk.names(repo.objects().resolve(folder)).size();
        }
        try (Guard packing = sampled < LOOSE_IN_SAMPLE
                ? null
                : Guard.tryAcquire(repo.privateFolder().resolve("pack-guard")).orElse(null)) {
            if (packing != null) {
                pack();
            }
        }
    }

    private void pack() throws IOException {
        Map<ObjectId, Path> loose = looseObjects();
        Set<ObjectId> ids = new HashSet<>(loose.keySet());
        List<Pack> joined = packsToJoin();
        joined.forEach(pack -> pack.forEach(entry -> ids.add(entry.toObjectId())));
        String name = write(ids);
        loose.values().forEach(Disk::discard);
        for (Pack pack : joined) {
            String old = "pack-" + pack.getPackName();
            Disk.names(packs).stream()
                    .filter(file -> file.startsWith(old + ".") && !old.equals(name))
                    .sorted()
                    .forEach(file -> Disk.discard(packs.resolve(file)));
        }
    }

    private Map<ObjectId, Path> looseObjects() throws IOException {
        Map<ObjectId, Path> loose = new HashMap<>();
        for (String folder : Disk.names(repo.objects())) {
            for (String name : Disk.names(repo.objects().resolve(folder))) {
                if (ObjectId.isId(folder + name)) {
                    loose.put(
                            ObjectId.fromString(folder + name),
                            repo.objects().resolve(folder).resolve(name));
                }
            }
        }
        return loose;
    }

    /** Packs that Git keeps other files about, such as a multi-pack index, are Git's to manage. */
    private List<Pack> packsToJoin() throws IOException {
        List<String> names = Disk.names(packs);
        Collection<Pack> all = ((ObjectDirectory) repo.jgit().getObjectDatabase()).getPacks();
        return all.size() < MOST_PACKS || names.contains("multi-pack-index")
                ? List.of()
                : all.stream()
                        .filter(pack -> Stream.of(".keep", ".promisor", ".mtimes")
                                        .noneMatch(ending -> names.contains("pack-" + pack.getPackName() + ending))
                                && names.contains("pack-" + pack.getPackName() + ".pack"))
                        .toList();
    }

    private String write(Set<ObjectId> ids) throws IOException {
        PackConfig config = new PackConfig();
        config.setThreads(1);
        config.setDeltaSearchMemoryLimit(32 << 20);
        try (ObjectReader reader = repo.jgit().newObjectReader();
                RevWalk walk = new RevWalk(reader);
                PackWriter writer = new PackWriter(config, reader)) {
            List<RevObject> objects = new ArrayList<>();
            for (ObjectId id : ids) {
                objects.add(walk.lookupAny(id, reader.open(id).getType()));
            }
            writer.setDeltaBaseAsOffset(true);
            writer.preparePack(objects.iterator());
            String name = "pack-" + writer.computeName().name();
            repo.createFolder(packs);
            // Git takes a pack to exist once its index does, so that comes second.
            Disk.replace(
                    packs.resolve(name + ".pack"),
                    channel -> buffered(
                            channel,
                            out -> writer.writePack(NullProgressMonitor.INSTANCE, NullProgressMonitor.INSTANCE, out)));
            Disk.replace(packs.resolve(name + ".idx"), channel -> buffered(channel, writer::writeIndex));
            repo.share(packs.resolve(name + ".pack"));
            repo.share(packs.resolve(name + ".idx"));
            return name;
        }
    }

    private interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private static void buffered(FileChannel channel, Content content) throws IOException {
        OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
        content.writeTo(out);
        out.flush();
    }
}
