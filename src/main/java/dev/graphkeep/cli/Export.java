package dev.graphkeep.cli;

import dev.graphkeep.conversation.Conversations;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.format.Formats;
import dev.graphkeep.format.loom.LoomExport;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.setup.Settings;
import dev.graphkeep.store.Listed;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code graphkeep export}. */
@Command(name = "export", description = "Write a graph to a file, or conversations to a Loom folder.")
final class Export extends GraphCommand {
    @Option(
            names = "--format",
            defaultValue = "native",
            description =
                    "native, n8n, node-red, comfyui, dify, react-flow, react-flow-wrapped, pipeline, loom or loom-spec. Default: native.")
    private String format;

    @Option(names = "--graph", paramLabel = "ID", description = "Default: the active dataset, or every conversation.")
    private @Nullable String graph;

    @Parameters(paramLabel = "PATH", description = "A file, which is YAML if its name says so, or for Loom a folder.")
    private Path path;

    @Override
    Graphkeep open(Settings settings) {
        return Graphkeep.toRead(settings);
    }

    @Override
    void run(Graphkeep graphkeep) throws IOException {
        if (format.matches("loom(-spec)?")) {
            exportConversations(graphkeep.conversations());
            return;
        }
        GraphKey key = key(graphkeep, graph);
        Snapshot snapshot = graphkeep.graphs().head(key).snapshot();
        Disk.replace(
                path.toAbsolutePath(),
                Syntax.ofFile(path.toString())
                        .orElse(Syntax.JSON)
                        .write(Formats.named(format).write(key.id(), snapshot)));
        printLeftOut(graphkeep.store(), key);
        print("Wrote version " + snapshot.version() + " of " + key + " to " + path);
    }

    private void exportConversations(Conversations conversations) throws IOException {

        List<Listed> roots = graph != null
                ? List.of(conversations.root(new GraphKey(account(), graph)))
                : conversations
                        .list(account(), "", card -> true, Integer.MAX_VALUE - 1)
                        .items();
        if (roots.isEmpty()) {
            throw new CommandFailed("Account " + account() + " has no conversation in "
                    + settings().store().location());
        }
        LoomExport export = new LoomExport(path.toAbsolutePath(), format.equals("loom-spec"));
        long messages = 0;
        for (Listed root : roots) {
            progress("Writing " + root.key());
            messages += export.add(conversations.tree(root.key()));
        }
        export.finish();
        print("Wrote " + count(roots.size(), "conversation") + " with " + count(messages, "message") + " to " + path);
    }
}
