package dev.graphkeep.store.tree;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Problem;
import dev.graphkeep.graph.Variables;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Snapshot;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Compares the files of a tree with a known version, and sorts the differences into edits and damage.
 *
 * <p>While anything is damaged, a missing file counts as damage too: it may be the same accident, and taking it for a
 * removal would make the graph smaller.
 */
public final class Inspection {
    private final Snapshot reference;
    private final Map<String, TreeFile> files;
    private final Map<Slot, String> sound = new HashMap<>();
    private final Map<String, String> damage = new LinkedHashMap<>();
    private final Map<String, Slot> redundant = new TreeMap<>();
    private final Set<String> outdated = new TreeSet<>();
    private final List<Slot> missing = new ArrayList<>();
    private final Graph graph;

    /**
     * Inspects.
     *
     * @param files the tree's files by path
     * @param missingFolders the folders of the layout that are not there
     * @param pinned the slots in which the reference wins, because their files may be left from before it
     */
    public Inspection(
            Map<String, TreeFile> files, Set<Slot.Kind> missingFolders, Snapshot reference, Predicate<Slot> pinned) {
        this.reference = reference;
        this.files = files;
        files.keySet().stream()
                .collect(Collectors.groupingBy(this::rank, TreeMap::new, Collectors.toCollection(TreeSet::new)))
                .values()
                .forEach(paths -> paths.forEach(path -> take(path, pinned)));
        boolean removable = damage.isEmpty() && (sound.containsKey(Slot.META) || pinned.test(Slot.META));
        List<Slot> removed = new ArrayList<>();
        for (Slot slot : Slot.allOf(reference.graph())) {
            if (!sound.containsKey(slot)) {
                (pinned.test(slot) ? missing : removed).add(slot);
            }
        }
        if (!removable
                || removed.stream().anyMatch(slot -> missingFolders.contains(slot.kind()))
                || (!removed.isEmpty() && !problems(assemble(removed)).isEmpty())) {
            missing.addAll(removed);
            removed.clear();
        }
        this.graph = withoutOffenders(removed);
    }

    /** Of two files with one id, the one that is named for it, or failing that the unchanged one, is the original. */
    private int rank(String path) {
        if (!(requireNonNull(files.get(path)).content() instanceof Content.Part part)) {
            return 0;
        }
        boolean named = part.slot().id().isEmpty()
                || FileNames.idOf(path.substring(path.indexOf('/') + 1))
                        .orElse(part.slot().id())
                        .equals(part.slot().id());
        return (named ? 0 : 2) + (part.agreesWith(reference) ? 0 : 1);
    }

    private void take(String path, Predicate<Slot> pinned) {
        TreeFile file = requireNonNull(files.get(path));
        if (!(file.content() instanceof Content.Part part)) {
            damage.put(path, ((Content.Unreadable) file.content()).reason());
        } else if (part.slot().kind() == Slot.Kind.EDGE
                && sound.containsKey(part.slot())
                && part.equals(part(sound.get(part.slot())))) {
            redundant.put(path, part.slot());
        } else if (sound.containsKey(part.slot())) {
            damage.put(path, "it stands for the same thing as " + sound.get(part.slot()));
        } else if (part.agreesWith(reference)) {
            sound.put(part.slot(), path);
        } else if (pinned.test(part.slot())) {
            outdated.add(path);
        } else if (Content.of(reference, part.slot())
                .filter(whole ->
                        file.isCutFrom(Syntax.ofFile(path).orElseThrow().write(whole.toJson())))
                .isPresent()) {
            damage.put(path, "it is cut short");
        } else {
            sound.put(part.slot(), path);
        }
    }

    private Graph assemble(List<Slot> removed) {
        Graph result = reference.graph();
        for (Slot slot : removed) {
            result = switch (slot.kind()) {
                case NODE -> result.withNode(slot.id(), null);
                case EDGE -> result.withEdge(slot.id(), null);
                default -> result.with(Variables.NONE);
            };
        }
        for (String path : sound.values()) {
            result = part(path).into(result);
        }
        return result;
    }

    private List<Problem> problems(Graph candidate) {
        return Delta.between(reference.graph(), candidate).problems();
    }

    /** Takes out the edits that break the graph's integrity, until none is left that does. */
    private Graph withoutOffenders(List<Slot> removed) {
        while (true) {
            Graph candidate = assemble(removed);
            int before = sound.size();
            for (Problem problem : problems(candidate)) {
                for (Slot slot : suspects(problem, candidate)) {
                    String path = sound.get(slot);
                    if (path != null && !part(path).agreesWith(reference)) {
                        damage.put(requireNonNull(sound.remove(slot)), problem.message());
                        Content.of(reference, slot).ifPresent(original -> missing.add(slot));
                        break;
                    }
                }
            }
            if (sound.size() == before) {
                return candidate;
            }
        }
    }

    /** The entity with the problem, then its ancestors, since an edit to one of those can cause it. */
    private static Set<Slot> suspects(Problem problem, Graph candidate) {
        if (problem.subject().equals("edge")) {
            return Set.of(Slot.edge(problem.id()));
        }
        Set<Slot> slots = new LinkedHashSet<>();
        Node node = candidate.nodes().get(problem.id());
        while (node != null && slots.add(Slot.node(node.id()))) {
            node = node.parentId().map(candidate.nodes()::get).orElse(null);
        }
        return slots;
    }

    private Content.Part part(String path) {
        return (Content.Part) requireNonNull(files.get(path)).content();
    }

    /** The reference with every valid edit taken in. */
    public Graph graph() {
        return graph;
    }

    /** The meta file, if it is sound. */
    public Optional<Meta> meta() {
        return Optional.ofNullable(sound.get(Slot.META)).map(path -> (Meta) part(path));
    }

    /** Whether the files hold {@link #graph} exactly, with nothing to repair. */
    public boolean isWhole() {
        return damage.isEmpty() && outdated.isEmpty() && missing.isEmpty();
    }

    /** The path of each slot whose file can stay. */
    public Map<Slot, String> sound() {
        return Collections.unmodifiableMap(sound);
    }

    /** Second files for an identical edge. They do no harm, and go with the next save. */
    Map<String, Slot> redundant() {
        return redundant;
    }

    /** The files that cannot stay. */
    public List<String> rejected() {
        return Stream.concat(damage.keySet().stream(), outdated.stream()).toList();
    }

    /** The reason for each file that is damaged, as opposed to out of date. */
    public Map<String, String> damage() {
        return Collections.unmodifiableMap(damage);
    }

    /** What is wrong, as a reason for each path. Unreadable files come before what follows from them. */
    public Map<String, String> findings(Syntax syntax) {
        Map<String, String> findings = new LinkedHashMap<>(damage);
        outdated.forEach(path -> findings.put(path, "it does not match version " + reference.version()));
        missing.forEach(
                slot -> findings.putIfAbsent(slot.newPath(syntax, taken -> false), "it is missing" + neededBy(slot)));
        return findings;
    }

    private String neededBy(Slot slot) {
        return slot.kind() != Slot.Kind.NODE
                ? ""
                : graph.edgesAt(slot.id()).stream()
                        .findFirst()
                        .map(edge -> ", and edge " + Text.quote(edge) + " needs it")
                        .orElse("");
    }

    /** The same, a sentence for each. */
    public List<String> describe(Syntax syntax) {
        return findings(syntax).entrySet().stream()
                .map(finding -> finding.getKey() + ": " + finding.getValue())
                .toList();
    }
}
