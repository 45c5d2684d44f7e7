package dev.graphkeep.store.folder;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.TooLargeException;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.Slot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Erases a text from a graph's folder. The graph's lock is held, and nothing is being synced. */
record FolderRedaction(GraphFolder folder, TreeRecovery recovery, Redaction redaction) {
    private static final String QUARANTINE = "quarantine";
    private static final Pattern COMMENT = Pattern.compile("(?<![^ \\t\\n])#[^\\r\\n]*+");

    /** Folders that migrate-fs leaves, whose content is compressed or is no longer the graph's. */
    private static final Pattern OLD_COPIES = Pattern.compile("\\.(git|tree)\\.backup-.*");

    private static final Pattern NOT_CONTENT =
            Pattern.compile("\\.graph\\.lock|\\.graphkeep-new|(active-dataset|store-id)\\.txt");

    /**
     * Rewrites the ledger and then the tree. Until both are done the marker says that the ledger wins, so that after a
     * crash the old files are not taken for hand edits.
     */
    void rewrite(Head expected, Entry move) throws IOException {
        recovery.reconcile(true);
        if (!Head.same(folder.state().head(), expected)) {
            throw new StoreException.Stale(folder.key());
        }
        Delta delta = Delta.between(expected.graph(), redaction.of(expected.graph()));
        try {
            folder.marker().write(SyncMarker.NOTHING_TRUSTED);
            folder.ledger().redact(redaction, move);
            folder.tree().write(Snapshot.of(move, delta.after()), Slot.changedBy(delta));
            folder.syncTree();
            recovery.load(Recovery.Mode.REPAIR);
        } catch (IOException | RuntimeException e) {
            folder.state().invalidate();
            throw e;
        }
    }

    /** The quarantine, comments in the tree, editors' backups, and what a crash has left half written. */
    GraphStore.Leftovers leftovers(boolean dryRun) throws IOException {
        Path root = folder.tree().folder();
        List<String> files = new ArrayList<>(folder.ledger().redactLeftovers(redaction, dryRun));
        List<String> unreached = new ArrayList<>();
        Set<String> ofTree = Set.copyOf(folder.tree().paths());
        for (Path file : filesIn(root)) {
            String path = root.relativize(file)
                    .toString()
                    .replace(root.getFileSystem().getSeparator(), "/");
            if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS) || !Files.isReadable(file)) {
                unreached.add(name(path) + " in the folder of graph "
                        + folder.key().id() + ", which is a link or cannot be read");
            } else if (erase(file, ofTree.contains(path), dryRun)) {
                files.add(name(path));
            }
        }
        Disk.names(root).stream()
                .filter(OLD_COPIES.asMatchPredicate())
                .forEach(name -> unreached.add(
                        name + " in the folder of graph " + folder.key().id()));
        return new GraphStore.Leftovers(files, unreached);
    }

    /** Other folders may be other graphs', where this one is the data folder itself. */
    private List<Path> filesIn(Path root) throws IOException {
        List<Path> files = new ArrayList<>();
        for (String name : Disk.names(root).stream().sorted().toList()) {
            if (List.of(QUARANTINE, Slot.Kind.NODE.stem(), Slot.Kind.EDGE.stem())
                    .contains(name)) {
                try (Stream<Path> below = Files.walk(root.resolve(name))) {
                    below.filter(path -> !Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS))
                            .sorted()
                            .forEach(files::add);
                }
            } else if (Files.isRegularFile(root.resolve(name))
                    && !folder.ledger().ownNames().contains(name)
                    && !NOT_CONTENT.matcher(name).matches()) {
                files.add(root.resolve(name));
            }
        }
        return files;
    }

    private String name(String path) {
        return new String(redaction.ofBytes(path.getBytes(UTF_8), false), UTF_8);
    }

    /** Returns whether the file held the text. */
    private boolean erase(Path file, boolean ofTree, boolean dryRun) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        byte[] redacted = inValues(ofTree ? inComments(bytes) : redaction.ofBytes(bytes, true));
        String name = String.valueOf(file.getFileName());
        boolean renamed = !ofTree && !name(name).equals(name);
        boolean changed = !Arrays.equals(bytes, redacted);
        if (!dryRun && changed) {
            Disk.replace(file, redacted);
        }
        if (!dryRun && renamed) {
            Files.move(
                    file,
                    file.resolveSibling(name(name) + "." + Sha256.of(redacted).substring(0, 8)),
                    StandardCopyOption.REPLACE_EXISTING);
            Disk.syncFolder(requireNonNull(file.getParent()));
        }
        return changed || renamed;
    }

    /** A tree's file has its values redacted already. One may share a line with the text, and must stay. */
    private byte[] inComments(byte[] bytes) {
        byte[] redacted = COMMENT.matcher(new String(bytes, ISO_8859_1))
                .replaceAll(comment -> Matcher.quoteReplacement(
                        new String(redaction.ofBytes(comment.group().getBytes(ISO_8859_1), true), ISO_8859_1)))
                .getBytes(ISO_8859_1);
        return Json.same(parsed(bytes).orElse(null), parsed(redacted).orElse(null)) ? redacted : bytes;
    }

    /** YAML has more ways to spell a text than can be listed, so a file that still holds it is written anew. */
    private byte[] inValues(byte[] bytes) {
        return parsed(bytes)
                .flatMap(values -> Optional.of(redaction.of(values)).filter(redacted -> !Json.same(redacted, values)))
                .map(Syntax.YAML::write)
                .orElse(bytes);
    }

    private static Optional<JsonNode> parsed(byte[] bytes) {
        try {
            return Optional.of(Syntax.YAML.read(bytes));
        } catch (DocumentException | TooLargeException e) {
            return Optional.empty();
        }
    }
}
