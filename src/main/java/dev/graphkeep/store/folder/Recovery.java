package dev.graphkeep.store.folder;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.RecoveryReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** One load or repair in progress: what it found, and the damaged bytes that it put aside. */
public final class Recovery {
    private final GraphKey key;
    private final Path folder;
    private final Mode mode;
    private final List<String> findings = new ArrayList<>();
    private final List<String> quarantined = new ArrayList<>();
    private String source = "last good version";
    private int replayed;
    private int skipped;

    /** What a load is allowed to do. */
    public enum Mode {
        /** Nothing is written. */
        CHECK,
        /** Someone else has the files, so only Graphkeep's own bookkeeping is written. */
        READ,
        /** All that is wrong is mended. */
        REPAIR
    }

    public Recovery(GraphKey key, Path folder, Mode mode) {
        this.key = key;
        this.folder = folder;
        this.mode = mode;
    }

    /** Whether files may be changed. If not, the graph is served as found and the findings stand. */
    public boolean mayWrite() {
        return mode == Mode.REPAIR;
    }

    public boolean isDryRun() {
        return mode == Mode.CHECK;
    }

    public void source(String name, int recordsReplayed) {
        source = name;
        replayed = recordsReplayed;
    }

    public void found(String finding) {
        findings.add(finding);
    }

    public void skipped(String finding) {
        skipped++;
        found(finding);
    }

    public List<String> findings() {
        return List.copyOf(findings);
    }

    /** Keeps bytes durably. The name holds their digest, so a repair that is tried again keeps them once. */
    public void quarantine(String path, byte[] bytes) throws IOException {
        Path kept = place(path, Sha256.of(bytes).substring(0, 8));
        Disk.replace(kept, bytes);
    }

    /** Keeps a copy of a file. What cannot be read is moved instead. */
    public void quarantine(Path file, String path) throws IOException {
        if (Files.isRegularFile(file) && Files.isReadable(file)) {
            quarantine(path, Files.readAllBytes(file));
        } else if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            Files.move(file, place(path, Long.toHexString(System.currentTimeMillis())), ATOMIC_MOVE);
        }
    }

    private Path place(String path, String suffix) throws IOException {
        int keep = path.lastIndexOf('/') + 1 + 240;
        String name = "quarantine/" + path.substring(0, Math.min(path.length(), keep)) + "." + suffix;
        Path kept = folder.resolve(name);
        Disk.createFolder(requireNonNull(kept.getParent()));
        quarantined.add(name);
        return kept;
    }

    /** The report, unless there was nothing to recover from. */
    public Optional<RecoveryReport> report(long version) {
        return findings.isEmpty()
                ? Optional.empty()
                : Optional.of(new RecoveryReport(
                        key,
                        Timestamps.now(),
                        source,
                        replayed,
                        skipped,
                        version,
                        List.copyOf(quarantined),
                        findings()));
    }
}
