package dev.graphkeep.store.fs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.Json;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * The digest of the last snapshot, kept apart from it. Where only the tree is left, this shows whether that is still
 * the version that it claims to be. It is not synced: without it the tree just gets a new number.
 */
record Seal(Path file) {
    private static byte[] of(WorkingTree.Scan scan) {
        String meta = scan.meta()
                .map(found -> found.withExtra(Json.object()).toJson().toString())
                .orElse("");
        return (Sha256.of((scan.digest() + meta).getBytes(UTF_8)) + "\n").getBytes(UTF_8);
    }

    void write(WorkingTree.Scan snapshot) throws IOException {
        Files.write(file, of(snapshot));
    }

    boolean matches(WorkingTree.Scan tree) throws IOException {
        return Disk.read(file).filter(kept -> Arrays.equals(kept, of(tree))).isPresent();
    }
}
