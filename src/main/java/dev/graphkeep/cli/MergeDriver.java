package dev.graphkeep.cli;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.LineMerge;
import dev.graphkeep.flowfile.FlowFile;
import dev.graphkeep.flowfile.FlowFileMerge;
import dev.graphkeep.format.Formats;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.merge.Conflict;
import dev.graphkeep.store.RecoveryReport;
import dev.graphkeep.store.tree.FileMerge;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code graphkeep merge-driver}. */
@Command(
        name = "merge-driver",
        description =
                "Merge a graph's file, or one file of its tree, for git merge. Configure it as: graphkeep merge-driver %%O %%A %%B %%P")
final class MergeDriver extends Subcommand {
    @Parameters(index = "0", paramLabel = "BASE", description = "The ancestor's version.")
    private Path base;

    @Parameters(
            index = "1",
            paramLabel = "OURS",
            description = "The current branch's version, which the result replaces.")
    private Path ours;

    @Parameters(index = "2", paramLabel = "THEIRS", description = "The other branch's version.")
    private Path theirs;

    @Parameters(index = "3", paramLabel = "PATH", description = "The file's path in the repository.")
    private String path;

    @Override
    public Integer call() throws IOException {
        List<byte[]> versions = List.of(Files.readAllBytes(base), Files.readAllBytes(ours), Files.readAllBytes(theirs));
        if (FileMerge.isTreeFile(path) && !holdsGraph(versions.get(1))) {
            return mergeTreeFile(versions);
        }
        FlowFileMerge merge;
        try {
            List<FlowFile> files =
                    versions.stream().map(bytes -> FlowFile.read(path, bytes)).toList();
            merge = FlowFileMerge.of(files.get(0), files.get(1), files.get(2));
        } catch (DocumentException | InvalidGraphException e) {
            return mergeLines(versions, String.valueOf(e.getMessage()));
        }
        Files.writeString(ours, merge.text());
        merge.warnings().forEach(warning -> warn(path + ": " + warning));
        merge.conflicts().forEach(conflict -> warn(path + ": conflict in " + conflict));
        return merge.conflicts().isEmpty() ? 0 : 1;
    }

    /** A tool's file may happen to lie in a folder that is named {@code nodes}. */
    private boolean holdsGraph(byte[] bytes) {
        try {
            FlowFile file = FlowFile.read(path, bytes);
            return !file.isEmpty()
                    && !file.document().has("template")
                    && Formats.guess(file.document()).isPresent();
        } catch (DocumentException e) {
            return false;
        }
    }

    private int mergeTreeFile(List<byte[]> versions) throws IOException {
        FileMerge merge = FileMerge.of(path, versions.get(0), versions.get(1), versions.get(2));
        Files.writeString(ours, merge.text());
        if (!merge.conflicts().isEmpty()) {
            throw new CommandFailed(path + ": "
                    + RecoveryReport.abridge(
                            merge.conflicts().stream().map(Conflict::describe).toList()));
        }
        return 0;
    }

    /** Git does nothing more for a file that has a driver, so this does what Git would have done. */
    private int mergeLines(List<byte[]> versions, String why) throws IOException {
        ByteArrayOutputStream merged = new ByteArrayOutputStream();
        boolean clean = LineMerge.write(versions.get(0), versions.get(1), versions.get(2), merged);
        Files.write(ours, merged.toByteArray());
        warn(path + (clean ? ": merged by lines. " : ": has conflicts after a merge by lines. ") + why);
        return clean ? 0 : 1;
    }
}
