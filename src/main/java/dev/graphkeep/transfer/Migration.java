package dev.graphkeep.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.RecoveryReport;
import dev.graphkeep.store.folder.DataFolder;
import dev.graphkeep.store.folder.FolderOptions;
import dev.graphkeep.store.fs.FsBackend;
import dev.graphkeep.store.git.GitBackend;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Turns a Git working tree into a dataset of the filesystem store. The dataset is built and verified out of sight,
 * while the source is only read. The steps that then put it in place can each be done twice, so an interrupted
 * run is finished by running it again.
 */
public final class Migration {
    private static final DateTimeFormatter STAMP =
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'").withZone(ZoneOffset.UTC);

    private final Path source;
    private final Path target;
    private final GraphKey key;
    private final Path dataset;
    private final Path work;
    private final Path built;
    private final Consumer<String> progress;
    private final List<String> notes = new ArrayList<>();

    public Migration(Path source, Path target, String id, Consumer<String> progress) throws IOException {
        this.key = GraphKey.of(id);
        this.source = source.toRealPath();
        Disk.createFolder(target);
        this.target = target.toRealPath();
        this.dataset = this.target.resolve("datasets").resolve(id);
        this.work = this.target.resolve(".migrating-" + id);
        this.built = work.resolve("store/datasets").resolve(id);
        this.progress = progress;
    }

    /** Migrates, and returns what a person should know, a line each. */
    public List<String> run() throws IOException {
        Path verified = work.resolve("verified");
        List<String> resumed = Disk.read(verified)
                .map(bytes -> new String(bytes, UTF_8).lines().toList())
                .orElse(List.of());
        if (!resumed.isEmpty() && !resumed.get(1).equals(source.toString())) {
            throw new TransferException(
                    "A migration of " + resumed.get(1) + " to this dataset is unfinished; run that one again");
        }
        String stamp = resumed.isEmpty() ? STAMP.format(Instant.now()) : resumed.get(0);
        if (resumed.isEmpty()) {
            requireRoom();
            try {
                build();
            } catch (RuntimeException e) {
                Disk.deleteTree(work);
                throw e;
            }
            Disk.replace(verified, (stamp + "\n" + source + "\n").getBytes(UTF_8));
        }
        install(stamp);
        Disk.deleteTree(work.resolve("store"));

        Files.delete(verified);
        Disk.deleteTree(work);
        return notes;
    }

    private void requireRoom() throws IOException {
        boolean taken = dataset.equals(source)
                ? Files.exists(dataset.resolve(Journal.FILE))
                : Disk.names(target.resolve("datasets")).stream().anyMatch(key.id()::equalsIgnoreCase);
        if (taken) {
            throw new TransferException(
                    "The dataset " + key.id() + " exists already in " + target + ", and is never overwritten");
        }
        if (!target.equals(source) && !graphFiles(target).isEmpty()) {
            throw new TransferException(target + " is itself a graph's folder; choose another target");
        }
        if (graphFiles(source).isEmpty()) {
            throw new TransferException(source + " holds no graph.meta.json or graph.meta.yaml");
        }
        GitBackend.unfinished(source).ifPresent(reason -> {
            throw new TransferException(source + " is busy: " + reason);
        });
    }

    /** The names in a folder that belong to a graph, the meta file last. There are none without a meta file. */
    private static List<String> graphFiles(Path folder) throws IOException {
        List<String> names = Disk.names(folder).stream()
                .filter(name -> Slot.Kind.of(name).isPresent() || name.equals("nodes") || name.equals("edges"))
                .sorted(Comparator.comparing(name -> name.startsWith(Slot.Kind.META.stem())))
                .toList();
        return names.isEmpty() || !names.get(names.size() - 1).startsWith(Slot.Kind.META.stem()) ? List.of() : names;
    }

    private void build() throws IOException {
        Disk.deleteTree(work);
        try (GraphStore from = new GitBackend(Optional.empty()).open(options(source, true));
                GraphStore to = new FsBackend(0, TornWrite.ABORT).open(options(work.resolve("store"), false))) {
            WorkingTree.Scan taken = new WorkingTree(source, key.id(), Syntax.JSON).scan();
            requireWhole(from);
            Copier.Copied copied = new Copier(from, to, Duration.ofMinutes(1), progress).copy(key);
            Optional<Snapshot> edits = from.pendingEdits(key);
            edits.ifPresent(edited -> addEdits(to, edited));
            to.flush();
            List<String> findings = to.verify(key);
            if (!findings.isEmpty()) {
                throw new TransferException("The new dataset did not verify: " + RecoveryReport.abridge(findings));
            }
            WorkingTree.Scan now = new WorkingTree(source, key.id(), Syntax.JSON).scan();
            if (!now.digest().equals(taken.digest()) || !now.meta().equals(taken.meta())) {
                throw new TransferException(
                        "The source changed during the migration, and was left as it is. Stop whatever writes to it");
            }
            copied.gaps().forEach(gap -> notes.add("Left out: " + gap));
            notes.add("Migrated " + (copied.versions() + edits.stream().count()) + " versions, up to version "
                    + edits.map(Snapshot::version).orElse(copied.head()) + ", to " + dataset);
        }
    }

    private void addEdits(GraphStore to, Snapshot edited) {
        Head head = to.head(key).orElseThrow();
        Delta delta = Delta.between(head.graph(), edited.graph());
        Byline byline = new Byline(Author.EXTERNAL_EDIT, "external edit", edited.updatedAt());
        to.append(
                key,
                head,
                Entry.found(head.entry(), edited.version(), delta, byline),
                delta,
                Deadline.in(Duration.ofMinutes(1)));
    }

    /** How to mend a damaged working tree is not a migration's to decide. */
    private void requireWhole(GraphStore from) {
        from.head(key);
        List<String> findings = from.condition().damage().getOrDefault(key, List.of());
        if (!findings.isEmpty()) {
            throw new TransferException(
                    "The source needs mending first, and was left as it is: " + RecoveryReport.abridge(findings));
        }
    }

    private FolderOptions options(Path root, boolean readOnly) {
        return new FolderOptions(
                root, key.id(), Duration.ofMinutes(1), Duration.ZERO, Long.MAX_VALUE >> 4, Runnable::run, readOnly);
    }

    private void install(String stamp) throws IOException {
        Path cleared = work.resolve("cleared");
        if (dataset.equals(source) && !Files.exists(cleared)) {
            setAside(stamp);
            Disk.replace(cleared, new byte[0]);
        }
        if (dataset.equals(source)) {
            for (String name : Disk.names(built)) {
                move(built.resolve(name), dataset.resolve(name));
            }
        } else if (Files.exists(built)) {
            if (Files.exists(dataset)) {
                throw new TransferException(
                        "The dataset " + key.id() + " has appeared since, and is never overwritten");
            }
            move(built, dataset);
        }
        Disk.replace(target.resolve(DataFolder.POINTER), (key.id() + "\n").getBytes(UTF_8));
        if (target.equals(source)) {
            setAside(stamp);
        }
        // A submodule or a linked working tree is part of a repository that goes on being used.
        if (Files.isDirectory(source.resolve(".git"))
                || (dataset.equals(source) && Files.exists(source.resolve(".git")))) {
            move(source.resolve(".git"), source.resolve(".git.backup-" + stamp));
            notes.add("The repository is now " + source.resolve(".git.backup-" + stamp));
        }
    }

    /** Left where they are, the old files would be taken for the dataset. */
    private void setAside(String stamp) throws IOException {
        for (String name : graphFiles(source)) {
            move(source.resolve(name), source.resolve(".tree.backup-" + stamp).resolve(name));
        }
        notes.add("The old working tree is now " + source.resolve(".tree.backup-" + stamp));
    }

    private static void move(Path from, Path to) throws IOException {
        Disk.createFolder(requireNonNull(to.getParent()));
        Files.move(from, to, ATOMIC_MOVE);
        Disk.syncFolder(to.getParent());
        Disk.syncFolder(requireNonNull(from.getParent()));
    }
}
