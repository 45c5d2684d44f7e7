package dev.graphkeep.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.flowfile.FlowFile;
import dev.graphkeep.format.Formats;
import dev.graphkeep.format.ToolGraphs;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.Integrity;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.change.EditorFields;
import dev.graphkeep.graph.merge.Conflict;
import dev.graphkeep.graph.merge.GraphMerge;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.graph.merge.Versions;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Intent;
import dev.graphkeep.service.Saved;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.git.GitPeople;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.PersonIdent;

/**
 * Makes a version of each commit of a file. Each version says in an attribute which commit it is, so a run that was cut
 * short, or a later one, goes on from there.
 *
 * @param force whether the file's versions replace what the graph has, where otherwise the import would stop
 */
record HistoryImport(
        Graphkeep graphkeep,
        GraphKey key,
        FileHistory history,
        Optional<String> format,
        boolean force,
        Consumer<String> print) {
    private static final String MARK = EditorFields.IMPORTED_COMMIT;

    /** Returns how many versions it made. */
    int run() throws IOException {
        Optional<String> known =
                head().map(head -> markOf(head.graph()).path("commit").textValue());
        if (known.isPresent() && !history.has(known.get())) {
            if (!force) {
                throw new CommandFailed(
                        key + " was imported up to commit " + known.get()
                                + ", which this branch does not have. Import into another graph, or add --force to import all commits again");
            }
            known = Optional.empty();
        }
        List<FileHistory.Revision> revisions = history.after(known);
        int made = 0;
        Set<String> warned = new HashSet<>();
        for (int i = 0; i < revisions.size(); i++) {
            FileHistory.Revision revision = revisions.get(i);
            String step = "[" + (i + 1) + "/" + revisions.size() + "] "
                    + revision.commit().name().substring(0, 7);
            List<String> warnings = new ArrayList<>();
            Optional<GraphDocument> document = read(
                    revision.path(), revision.content(), warnings::add, why -> print.accept(step + " skipped: " + why));
            if (document.isPresent()) {
                Saved saved = save(revision, document.get(), warnings);
                made++;
                print.accept(step + " is version " + saved.head().version() + ": "
                        + revision.commit().getShortMessage());
                Stream.concat(warnings.stream(), saved.warnings().stream())
                        .filter(warned::add)
                        .forEach(warning -> print.accept("  " + warning));
            }
        }
        if (made == 0 && known.isEmpty()) {
            throw new CommandFailed("No commit of the file could be imported");
        }
        return made;
    }

    private Optional<Head> head() {
        return graphkeep.graphs().find(key);
    }

    private static JsonNode markOf(Graph graph) {
        return graph.properties().attributes().path(MARK);
    }

    /** People commit half-merged and broken files. Those hold no version. */
    private Optional<GraphDocument> read(String path, ObjectId content, Consumer<String> warn, Consumer<String> skipped)
            throws IOException {
        try {
            GraphDocument document = Formats.read(
                    format,
                    FlowFile.read(
                                    path,
                                    history.read(content),
                                    graphkeep.settings().readLimits())
                            .document(),
                    warn);
            InvalidGraphException.throwIfAny(document.problems());
            InvalidGraphException.throwIfAny(Integrity.check(document.over(Graph.empty(""))));
            return Optional.of(document);
        } catch (DocumentException | InvalidGraphException e) {
            skipped.accept(String.valueOf(e.getMessage()));
            return Optional.empty();
        }
    }

    private Saved save(FileHistory.Revision revision, GraphDocument document, List<String> warnings)
            throws IOException {
        Optional<Head> head = head();
        Graph stored = head.map(Head::graph).orElse(Graph.empty(key.id()));
        Graph graph = ToolFields.withAttribute(
                keepingEdits(revision, document, stored, warnings),
                MARK,
                Json.object()
                        .put("commit", revision.commit().name())
                        .put("path", revision.path())
                        .put("content", revision.content().name()));
        PersonIdent author = revision.commit().getAuthorIdent();
        return graphkeep
                .saves()
                .importVersion(
                        key,
                        graph,
                        author.getWhenAsInstant(),
                        Intent.of(
                                head.map(found -> Base.version(found.version())).orElse(Base.NEW),
                                GitPeople.authorOf(revision.commit()),
                                revision.commit().getFullMessage().strip(),
                                graphkeep.settings().deadline()));
    }

    /** The commit's graph, merged with what was saved here since the last commit that was imported. */
    private Graph keepingEdits(
            FileHistory.Revision revision, GraphDocument document, Graph stored, List<String> warnings)
            throws IOException {
        JsonNode mark = markOf(stored);
        Optional<GraphDocument> last = force || !mark.has("content")
                ? Optional.empty()
                : read(
                        mark.path("path").asText(),
                        ObjectId.fromString(mark.path("content").asText()),
                        repeated -> {},
                        unreadable -> {});
        Graph base = last.map(each -> each.over(stored)).orElse(stored);
        if (base.equals(stored)) {
            return document.over(stored);
        }
        GraphMerge.Result merged = ToolGraphs.merge(
                base, document.over(base), stored, Versions.Side.OURS, Resolutions.NONE, Integrity::check);
        if (!merged.conflicts().isEmpty()) {
            throw new CommandFailed("Commit " + revision.commit().name().substring(0, 7)
                    + " conflicts with edits that were saved in " + key + ": "
                    + Text.abridge(
                            merged.conflicts().stream().map(Conflict::describe).toList(), 3)
                    + ". Undo those, or add --force to let the file replace them");
        }
        warnings.addAll(merged.warnings());
        return merged.graph();
    }
}
