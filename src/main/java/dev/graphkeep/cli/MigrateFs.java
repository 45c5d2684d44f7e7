package dev.graphkeep.cli;

import dev.graphkeep.service.ActiveDataset;
import dev.graphkeep.transfer.Migration;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code graphkeep migrate-fs}. */
@Command(
        name = "migrate-fs",
        description =
                "Turn a Git working tree, with its history, into a dataset of the filesystem store. Stop any server that writes to it first.")
final class MigrateFs extends Subcommand {
    @Option(names = "--source", required = true, paramLabel = "DIR", description = "The working tree, in JSON or YAML.")
    private Path source;

    @Option(
            names = "--target",
            required = true,
            paramLabel = "DIR",
            description = "The data folder, which may be the source.")
    private Path target;

    @Option(
            names = "--dataset",
            paramLabel = "NAME",
            defaultValue = ActiveDataset.DEFAULT,
            description = "The graph's id. Default: main.")
    private String dataset;

    @Override
    public Integer call() throws IOException {
        new Migration(source, target, dataset, this::progress).run().forEach(this::print);
        return 0;
    }
}
