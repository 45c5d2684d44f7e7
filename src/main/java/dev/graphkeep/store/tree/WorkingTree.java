package dev.graphkeep.store.tree;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.YamlEdit;
import dev.graphkeep.graph.Variables;
import dev.graphkeep.history.Snapshot;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A tree on disk, and what was last seen in it. Only {@link #suspects}, {@link #sync(List)} and {@link #markSyncFailed}
 * may run beside other calls; the owner keeps the rest apart.
 */
public final class WorkingTree {
    private final String graphId;
    private final TreeRules rules;
    private final Map<String, TreeFile> files = new ConcurrentHashMap<>();
    private final Map<Slot, String> paths = new HashMap<>();
    private final Map<String, Slot> redundant = new TreeMap<>();
    private final Set<String> foldedPaths = new HashSet<>();
    private final Unsynced unsynced = new Unsynced();
    private volatile Path folder;
    private Syntax syntax;
    private boolean disturbed = true;
    private ObjectNode metaExtra = Json.object();

    public WorkingTree(Path folder, String graphId, Syntax syntax) {
        this(folder, graphId, syntax, TreeRules.PLAIN);
    }

    public WorkingTree(Path folder, String graphId, Syntax syntax, TreeRules rules) {
        this.rules = rules;
        this.folder = folder;
        this.graphId = graphId;
        this.syntax = syntax;
    }

    /** One file to write, or with no content to remove. */
    public record Edit(Slot slot, String path, @Nullable TreeFile file, ByteBuffer bytes) {}

    public Path folder() {
        return folder;
    }

    /** Notes that the folder was renamed. */
    public void movedTo(Path renamed) {
        folder = renamed;
    }

    /** The syntax of new files. */
    public Syntax syntax() {
        return syntax;
    }

    public void writeAs(Syntax newFiles) {
        syntax = newFiles;
    }

    /** Sets the fields that the meta file carries beside Graphkeep's own. */
    public void metaExtra(ObjectNode fields) {
        metaExtra = fields;
    }

    /** Takes what another tree has parsed, so that files with the same bytes are not parsed again. */
    public void learnFrom(WorkingTree other) {
        other.files.forEach((path, file) -> files.putIfAbsent(path, file.withStamp(null)));
    }

    private TreeReader reader() {
        return new TreeReader(folder, graphId, rules.ignored());
    }

    /** Reads the tree as it is now, without yet counting any of it as seen. */
    public Scan scan() throws IOException {
        return scan(Map.of());
    }

    /** The same, for a tree that probably holds a known version. Encoding is far quicker than parsing, so that goes first. */
    public Scan scanExpecting(Snapshot snapshot) throws IOException {
        Map<String, TreeFile> expected = new HashMap<>();
        for (Slot slot : Slot.allOf(snapshot.graph())) {
            Content.Part part = Content.of(snapshot, slot).orElseThrow();
            expected.put(
                    slot.newPath(syntax, expected::containsKey),
                    TreeFile.ours(part, Fingerprint.of(part.toJson(), syntax)));
        }
        return scan(expected);
    }

    private Scan scan(Map<String, TreeFile> expected) throws IOException {
        TreeReader reader = reader();
        Map<String, TreeFile> found = new HashMap<>();
        for (String path : reader.paths()) {
            TreeFile file = reader.read(path, expected.containsKey(path) ? expected.get(path) : files.get(path));
            if (file != null) {
                found.put(path, file);
            }
        }
        return new Scan(found, reader.missingFolders());
    }

    /** The files of a tree at one moment. */
    public record Scan(Map<String, TreeFile> files, Set<Slot.Kind> missingFolders) {
        public Inspection against(Snapshot reference, Predicate<Slot> pinned) {
            return new Inspection(files, missingFolders, reference, pinned);
        }

        /** The tree on its own. */
        public Inspection alone(String graphId) {
            return against(Snapshot.unsaved(graphId), slot -> false);
        }

        public Optional<Meta> meta() {
            return files.values().stream()
                    .map(TreeFile::content)
                    .filter(Meta.class::isInstance)
                    .map(Meta.class::cast)
                    .max(Comparator.comparing(Meta::version));
        }

        /** A digest of every file but the meta file, whatever their order. */
        public String digest() {
            return Long.toHexString(files.values().stream()
                    .filter(file -> !(file.content() instanceof Meta))
                    .mapToLong(TreeFile::fingerprint)
                    .sum());
        }
    }

    /** The files as they were last seen or written. */
    public Scan seen() {
        return new Scan(Collections.unmodifiableMap(files), Set.of());
    }

    /** Counts a scan as seen, so that later writes may replace its files. */
    public void accept(Scan scan, Inspection inspection) {
        disturbed = true;
        scan.files().forEach((path, file) -> {
            TreeFile known = files.put(path, file);
            if (known == null || known.fingerprint() != file.fingerprint()) {
                unsynced.add(path);
            }
        });
        files.keySet().retainAll(scan.files().keySet());
        redundant.clear();
        redundant.putAll(inspection.redundant());
        paths.clear();
        paths.putAll(inspection.sound());
        foldedPaths.clear();
        paths.values().forEach(path -> foldedPaths.add(fold(path)));
        inspection.meta().ifPresent(meta -> metaExtra = meta.extra());
    }

    /** The paths that seem to differ from what was last seen. A write in progress may show among them. */
    public Set<String> suspects() throws IOException {
        TreeReader reader = reader();
        Set<String> suspects = new HashSet<>(files.keySet());
        for (String path : reader.paths()) {
            TreeFile known = files.get(path);
            TreeFile now = known == null ? null : reader.read(path, known);
            if (known != null && now != null && now.fingerprint() == known.fingerprint()) {
                files.replace(path, known, now);
                suspects.remove(path);
            } else {
                suspects.add(path);
            }
        }
        return suspects;
    }

    /** Those of the paths whose bytes do differ from what was last seen, each with its present fingerprint. */
    public Map<String, Long> differing(Collection<String> candidates) {
        Map<String, Long> differing = new HashMap<>();
        for (String path : candidates) {
            TreeFile known = files.get(path);
            long now = reader().fingerprint(path);
            if (now != (known == null ? Fingerprint.ABSENT : known.fingerprint())) {
                differing.put(path, now);
                // The stamp may have missed the change, so the next scan must not go by it.
                files.computeIfPresent(path, (same, file) -> file.withStamp(null));
            }
        }
        return differing;
    }

    /** What must be written and removed for the given slots to hold a version. Nothing is touched yet. */
    public List<Edit> plan(Snapshot snapshot, Collection<Slot> slots) throws IOException {
        List<Edit> edits = new ArrayList<>();
        redundant.forEach((path, slot) -> edits.add(new Edit(slot, path, null, ByteBuffer.allocate(0))));
        Set<String> chosen = new HashSet<>();
        for (Slot slot : new TreeSet<>(slots)) {
            Content.Part part = Content.of(snapshot, slot)
                    .map(found -> found instanceof Meta meta ? meta.withExtra(metaExtra) : found)
                    .orElse(keepsEmpty(slot) ? new Content.OfVariables(Variables.NONE) : null);
            String path = paths.get(slot);
            if (part != null) {
                path = path != null
                        ? path
                        : slot.newPath(
                                syntax,
                                name -> foldedPaths.contains(fold(name))
                                        || chosen.contains(fold(name))
                                        || (rules.ignored().test(name) && Files.exists(folder.resolve(name))));
                chosen.add(fold(path));
                edits.add(rewrite(path, part));
            } else if (path != null) {
                edits.add(new Edit(slot, path, null, ByteBuffer.allocate(0)));
            }
        }
        return edits;
    }

    private boolean keepsEmpty(Slot slot) {
        return rules.keepsEmptyVariables() && slot.equals(Slot.VARIABLES) && paths.containsKey(slot);
    }

    /** A YAML file in someone else's style keeps the lines that need not change. */
    private Edit rewrite(String path, Content.Part part) throws IOException {
        Syntax own = Syntax.ofFile(path).orElseThrow();
        TreeFile known = files.get(path);
        Optional<byte[]> edited = own == Syntax.YAML
                        && known != null
                        && !known.ours()
                        && Fingerprint.lengthOf(known.fingerprint()) < 1 << 20
                ? Disk.read(folder.resolve(path)).flatMap(text -> YamlEdit.apply(text, part.toJson()))
                : Optional.empty();
        byte[] plain = own.write(part.toJson());
        byte[] bytes = edited.orElse(plain);
        return new Edit(
                part.slot(),
                path,
                Arrays.equals(bytes, plain)
                        ? TreeFile.ours(part, Fingerprint.of(bytes, bytes.length))
                        : TreeFile.of(part, bytes),
                ByteBuffer.wrap(bytes));
    }

    /** Whether anything but saves may have changed the files since {@link #markCommitted}. */
    public boolean isDisturbed() {
        return disturbed;
    }

    /** Notes that the last commit holds every file as it is. */
    public void markCommitted() {
        disturbed = false;
    }

    /** The released name of {@link #markCommitted}. */
    public void calm() {
        markCommitted();
    }

    /** The bytes that each edited file will have, or none if it goes. With {@code all}, those of the version's other files too. */
    public Map<String, Optional<byte[]>> contents(Snapshot snapshot, List<Edit> edits, boolean all) throws IOException {
        Map<String, Optional<byte[]>> contents = new TreeMap<>();
        Set<Slot> unsound = new HashSet<>(all ? Slot.allOf(snapshot.graph()) : List.of());
        if (all && keepsEmpty(Slot.VARIABLES)) {
            unsound.add(Slot.VARIABLES);
        }
        edits.stream().filter(edit -> !redundant.containsKey(edit.path())).forEach(edit -> unsound.remove(edit.slot()));
        for (Slot slot : List.copyOf(unsound)) {
            String path = paths.get(slot);
            byte[] bytes = path == null ? null : Disk.read(folder.resolve(path)).orElse(null);
            if (path != null
                    && bytes != null
                    && Fingerprint.of(bytes, bytes.length)
                            == requireNonNull(files.get(path)).fingerprint()
                    && requireNonNull(files.get(path)).content() instanceof Content.Part part
                    && part.agreesWith(snapshot)) {
                contents.put(path, Optional.of(bytes));
                unsound.remove(slot);
            }
        }
        for (Edit edit :
                Stream.concat(plan(snapshot, unsound).stream(), edits.stream()).toList()) {
            contents.put(
                    edit.path(),
                    edit.file() == null
                            ? Optional.empty()
                            : Optional.of(edit.bytes().array()));
        }
        return contents;
    }

    /** Writes the new files under temporary names beside their places. A failure leaves the tree as it was. */
    public Staged stage(List<Edit> edits) throws IOException {
        return new Staged(folder, edits, this::published);
    }

    private void published(Edit edit) {
        TreeFile file = edit.file();
        if (file == null) {
            files.remove(edit.path());
            redundant.remove(edit.path());
            paths.remove(edit.slot(), edit.path());
            foldedPaths.remove(fold(edit.path()));
        } else {
            files.put(edit.path(), file);
            paths.put(edit.slot(), edit.path());
            foldedPaths.add(fold(edit.path()));
            unsynced.add(edit.path());
        }
    }

    /** Makes the tree hold a version exactly, given that its sound files already do. The rejected files go. */
    public void restore(Snapshot snapshot, List<String> rejected) throws IOException {
        restore(snapshot, rejected, slot -> true);
    }

    /** The same, as far as some slots go. */
    public void restore(Snapshot snapshot, List<String> rejected, Predicate<Slot> wanted) throws IOException {
        for (String path : rejected) {
            Disk.deleteTree(folder.resolve(path));
            files.remove(path);
        }
        createFolders();
        write(
                snapshot,
                Slot.allOf(snapshot.graph()).stream()
                        .filter(slot -> wanted.test(slot) && !hasFileFor(slot))
                        .toList());
    }

    /** Whether a sound file was last seen for a slot. */
    public boolean hasFileFor(Slot slot) {
        return paths.containsKey(slot);
    }

    /** Makes the given slots hold a version. */
    public void write(Snapshot snapshot, Collection<Slot> slots) throws IOException {
        try (Staged staged = stage(plan(snapshot, slots))) {
            staged.publish();
        }
    }

    public void createFolders() throws IOException {
        for (Slot.Kind kind : Slot.Kind.ENTITIES) {
            Disk.createFolder(folder.resolve(kind.stem()));
        }
    }

    /** Hands over the paths that were written or seen to change since the last call, for {@link #sync}. */
    public List<String> takeUnsynced() throws IOException {
        return unsynced.take(folder);
    }

    /** Syncs files, and the folders that name them. */
    public void sync(List<String> written) throws IOException {
        Unsynced.sync(folder, written);
    }

    /** Syncs all that is unsynced. */
    public void sync() throws IOException {
        List<String> written = takeUnsynced();
        try {
            sync(written);
        } catch (IOException e) {
            markSyncFailed(written);
            throw e;
        }
    }

    /** Notes files whose sync failed, to be written again before the next. */
    public void markSyncFailed(List<String> written) {
        unsynced.markFailed(written);
    }

    /** The released name of {@link #markSyncFailed}. */
    public void doubt(List<String> written) {
        markSyncFailed(written);
    }

    /** The paths of the graph's files. */
    public List<String> paths() throws IOException {
        return reader().paths();
    }

    /** The meta file as it is now, if it is readable. One in a newer format is refused. */
    public Optional<Meta> readMeta() throws IOException {
        for (String path : Disk.names(folder)) {
            TreeFile file = Slot.Kind.of(path).equals(Optional.of(Slot.Kind.META)) ? reader().read(path, null) : null;
            if (file != null && file.content() instanceof Meta meta) {
                return Optional.of(meta);
            }
        }
        return Optional.empty();
    }

    /** Removes the temporary files that a crash left. */
    public void sweep() throws IOException {
        Disk.sweep(folder);
        for (Slot.Kind kind : Slot.Kind.ENTITIES) {
            Disk.sweep(folder.resolve(kind.stem()));
        }
    }

    private static String fold(String path) {
        return path.toLowerCase(Locale.ROOT);
    }
}
