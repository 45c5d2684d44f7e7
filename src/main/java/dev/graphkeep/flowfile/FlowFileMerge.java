package dev.graphkeep.flowfile;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Sequences;
import dev.graphkeep.document.Text;
import dev.graphkeep.format.Format;
import dev.graphkeep.format.Formats;
import dev.graphkeep.format.ToolGraphs;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Integrity;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.merge.Conflict;
import dev.graphkeep.graph.merge.GraphMerge;
import dev.graphkeep.graph.merge.Place;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.graph.merge.Versions;
import dev.graphkeep.history.Snapshot;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.eclipse.jgit.diff.Edit;

/**
 * A whole graph's file, merged for {@code git merge}. The side that is merged in counts as the later one.
 *
 * @param text the merged file, in which only the lines of true conflicts stand between Git's usual markers
 * @param conflicts each in a sentence that names the node and the field
 */
public record FlowFileMerge(String text, List<String> conflicts, List<String> warnings) {
    public static FlowFileMerge of(FlowFile base, FlowFile ours, FlowFile theirs) {
        Format detected = FlowFile.formatOf(List.of(base, ours, theirs));
        if (detected.name().equals("native")
                || ours.document().isMissingNode()
                || theirs.document().isMissingNode()) {
            throw new DocumentException("Only other tools' files merge whole, and only if both sides have one");
        }
        Format format = detected.name().equals("react-flow") ? Formats.named("react-flow-wrapped") : detected;
        Set<String> warnings = new LinkedHashSet<>();
        // What React Flow's import warns of, it leaves out. The other formats give it back.
        Consumer<String> warn = format.name().startsWith("react-flow") ? warnings::add : kept -> {};
        Graph ancestor = base.over(Graph.empty(""), format, earlier -> {});
        Graph mine = ours.over(ancestor, format, warn);
        Graph other = theirs.over(ancestor, format, warn);
        Function<Resolutions, GraphMerge.Result> merge = resolutions ->
                ToolGraphs.merge(ancestor, mine, other, Versions.Side.THEIRS, resolutions, Integrity::check);
        Function<GraphMerge.Result, String> write =
                result -> ours.changedTo(format.write("", new Snapshot(1, Instant.EPOCH, result.graph())));
        GraphMerge.Result result = merge.apply(Resolutions.NONE);
        warnings.addAll(result.warnings());
        return new FlowFileMerge(
                result.conflicts().isEmpty()
                        ? write.apply(result)
                        : marked(
                                write.apply(merge.apply(Resolutions.always(Versions.Side.OURS))),
                                write.apply(merge.apply(Resolutions.always(Versions.Side.THEIRS)))),
                result.conflicts().stream()
                        .map(conflict -> describe(conflict, List.of(mine, other, ancestor)))
                        .distinct()
                        .toList(),
                List.copyOf(warnings));
    }

    private static String describe(Conflict conflict, List<Graph> graphs) {
        Place place = conflict.place();
        String subject = graphs.stream()
                .flatMap(graph -> switch (place.subject()) {
                    case "node" ->
                        Stream.ofNullable(graph.nodes().get(place.id()))
                                .map(node -> "node " + Text.quote(Labels.of(graph, node)));
                    case "edge" ->
                        Stream.ofNullable(graph.edges().get(place.id()))
                                .map(edge -> "connection " + Text.quote(Labels.of(graph, edge)));
                    default -> Stream.of("settings");
                })
                .findFirst()
                .orElse(place.subject() + " " + Text.quote(place.id()));
        // The reason names nodes by id.
        String reason = conflict.reason()
                .replaceFirst("(?<=together)\\. (Node|Edge) " + Pattern.quote(Text.quote(place.id())), ": it");
        for (Graph graph : graphs) {
            for (Node node : graph.nodes().values()) {
                reason = reason.replace(Text.quote(node.id()), Text.quote(Labels.of(graph, node)));
            }
        }
        return subject + (place.path().isEmpty() ? "" : ", field " + Text.quote(Labels.ofPath(place.path()))) + ": "
                + reason;
    }

    /** Two results as one text. Taking the same side at every marker gives that result. */
    private static String marked(String ours, String theirs) {
        String newline = ours.contains("\r\n") ? "\r\n" : "\n";
        List<String> mine = ours.lines().toList();
        List<String> other = theirs.lines().toList();
        List<String> lines = new ArrayList<>();
        int done = 0;
        for (Edit edit : Sequences.edits(mine, other)) {
            lines.addAll(mine.subList(done, edit.getBeginA()));
            lines.add("<<<<<<< ours");
            lines.addAll(mine.subList(edit.getBeginA(), edit.getEndA()));
            lines.add("=======");
            lines.addAll(other.subList(edit.getBeginB(), edit.getEndB()));
            lines.add(">>>>>>> theirs");
            done = edit.getEndA();
        }
        lines.addAll(mine.subList(done, mine.size()));
        return String.join(newline, lines) + (ours.endsWith("\n") || done == mine.size() ? newline : "");
    }
}
