package dev.graphkeep.store.tree;

import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.change.Touched;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** A part of a graph that has a file of its own. Slots sort with the meta file last, which is the order of writing. */
public record Slot(Kind kind, String id) implements Comparable<Slot> {
    public static final Slot META = new Slot(Kind.META, "");
    public static final Slot VARIABLES = new Slot(Kind.VARIABLES, "");

    /** The kinds of file, each with its folder or the stem of its name. */
    public enum Kind {
        NODE("nodes"),
        EDGE("edges"),
        VARIABLES("variables"),
        META("graph.meta");

        /** The kinds that have a folder. */
        public static final Set<Kind> ENTITIES = Collections.unmodifiableSet(EnumSet.of(NODE, EDGE));

        private final String stem;

        Kind(String stem) {
            this.stem = stem;
        }

        public String stem() {
            return stem;
        }

        /** What the file at a path in the tree holds, if it is one of the graph's. Editors' own files are not. */
        public static Optional<Kind> of(String path) {
            int slash = path.indexOf('/');
            String name = path.substring(slash + 1);
            if (Syntax.ofFile(name).isEmpty() || name.startsWith("._") || name.startsWith(".#") || name.contains("/")) {
                return Optional.empty();
            }
            String stem = slash < 0 ? name.substring(0, name.lastIndexOf('.')) : path.substring(0, slash);
            for (Kind kind : values()) {
                if (kind.stem.equals(stem) && ENTITIES.contains(kind) == (slash >= 0)) {
                    return Optional.of(kind);
                }
            }
            return Optional.empty();
        }
    }

    public static Slot node(String id) {
        return new Slot(Kind.NODE, id);
    }

    public static Slot edge(String id) {
        return new Slot(Kind.EDGE, id);
    }

    /** The slot that one of a graph's files is named for, which its content may contradict. */
    public static Slot namedBy(String path) {
        Kind kind = Kind.of(path).orElseThrow();
        return new Slot(
                kind,
                Kind.ENTITIES.contains(kind)
                        ? FileNames.idOf(path.substring(path.indexOf('/') + 1)).orElse(path)
                        : "");
    }

    /** The slots that a graph needs a file for. */
    static List<Slot> allOf(Graph graph) {
        return of(
                graph.nodes().keySet(),
                graph.edges().keySet(),
                !graph.variables().asMap().isEmpty());
    }

    /** The slots that a commit writes or removes. */
    public static List<Slot> changedBy(Delta delta) {
        return of(delta.nodeIds(), delta.edgeIds(), delta.changesVariables());
    }

    public static Set<Slot> reachedBy(Touched touched) {
        return new HashSet<>(of(touched.nodeIds(), touched.edgeIds(), touched.variables()));
    }

    private static List<Slot> of(Collection<String> nodeIds, Collection<String> edgeIds, boolean variables) {
        List<Slot> slots = new ArrayList<>();
        nodeIds.forEach(id -> slots.add(node(id)));
        edgeIds.forEach(id -> slots.add(edge(id)));
        if (variables) {
            slots.add(VARIABLES);
        }
        slots.add(META);
        return slots;
    }

    /** The path for a new file, given the paths that are taken. */
    public String newPath(Syntax syntax, Predicate<String> taken) {
        if (id.isEmpty()) {
            return kind.stem + syntax.extension();
        }
        return kind.stem + "/" + FileNames.nameFor(id, syntax.extension(), name -> taken.test(kind.stem + "/" + name));
    }

    @Override
    public int compareTo(Slot other) {
        return kind == other.kind ? id.compareTo(other.id) : kind.compareTo(other.kind);
    }
}
