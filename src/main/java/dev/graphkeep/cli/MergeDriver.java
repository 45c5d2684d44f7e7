package dev.graphkeep.cli;

import dev.graphkeep.graph.merge.Conflict;
import dev.graphkeep.store.RecoveryReport;
import dev.graphkeep.store.tree.FileMerge;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code graphkeep merge-driver}. */
@Command(
        name = "merge-driver",
        description =
                "Merge one file of a graph for git merge. Configure it as: graphkeep merge-driver %%O %%A %%B %%P")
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
        FileMerge merge =
                FileMerge.of(path, Files.readAllBytes(base), Files.readAllBytes(ours), Files.readAllBytes(theirs));
        Files.writeString(ours, merge.text());
        if (!merge.conflicts().isEmpty()) {
            throw new CommandFailed(path + ": "
                    + RecoveryReport.abridge(
                            merge.conflicts().stream().map(Conflict::describe).toList()));
        }
        return 0;
    }
}
