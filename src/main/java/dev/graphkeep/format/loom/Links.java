package dev.graphkeep.format.loom;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.document.Text;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Makes one tree of the two records that Loom keeps of each link, {@code parent_id} and {@code child_ids}. */
final class Links {
    private final String root;
    private final Map<String, LoomFolder.Filed> nodes;
    private final Map<String, List<String>> listed = new LinkedHashMap<>();
    private final Map<String, String> lister = new HashMap<>();
    private final Consumer<String> report;

    Links(String root, List<String> rootChildren, Map<String, LoomFolder.Filed> nodes, Consumer<String> report) {
        this.root = root;
        this.nodes = nodes;
        this.report = report;
        listed.put(root, rootChildren);
        nodes.forEach((id, node) -> listed.put(id, node.children()));
        listed.forEach((parent, children) -> children.forEach(child -> {
            if (!nodes.containsKey(child)) {
                report.accept("Repaired " + Text.quote(parent) + ": its child " + Text.quote(child)
                        + " has no readable file");
            }
            lister.merge(
                    child,
                    parent,
                    (first, second) -> nodes.containsKey(child)
                                    && nodes.get(child).parent().equals(second)
                            ? second
                            : first);
        }));
    }

    /** Each node's parent, with parents before their children and children in their order. */
    Map<String, String> parents() {
        Map<String, Set<String>> children = new HashMap<>();
        Map<String, String> chosen = new HashMap<>();
        nodes.keySet().forEach(id -> chosen.put(id, parentOf(id)));
        listed.forEach((parent, ids) -> ids.stream()
                .filter(id -> parent.equals(chosen.get(id)))
                .forEach(children.computeIfAbsent(parent, none -> new LinkedHashSet<>())::add));
        nodes.keySet()
                .forEach(id -> children.computeIfAbsent(chosen.get(id), none -> new LinkedHashSet<>())
                        .add(id));
        Map<String, String> parents = new LinkedHashMap<>();
        descend(root, children, parents);
        for (String id : nodes.keySet()) {
            if (parents.putIfAbsent(id, root) == null) {
                report.accept(
                        "Repaired " + Text.quote(id) + ": its ancestors form a cycle, so it now hangs from the root");
                descend(id, children, parents);
            }
        }
        return parents;
    }

    private static void descend(String top, Map<String, Set<String>> children, Map<String, String> parents) {
        for (Deque<String> queue = new ArrayDeque<>(List.of(top)); !queue.isEmpty(); ) {
            String parent = queue.remove();
            children.getOrDefault(parent, Set.of()).stream()
                    .filter(child -> parents.putIfAbsent(child, parent) == null)
                    .forEach(queue::add);
        }
    }

    /** Where the two disagree {@code child_ids} wins, since it is the one that the engine's old split kept right. */
    private String parentOf(String id) {
        String named = requireNonNull(nodes.get(id)).parent();
        String parent = lister.getOrDefault(id, listed.containsKey(named) ? named : lister.getOrDefault(named, root));
        if (!parent.equals(named)) {
            report.accept("Repaired " + Text.quote(id) + ": its parent_id is " + Text.quote(named)
                    + ", but it belongs under " + Text.quote(parent));
        } else if (!lister.containsKey(id)) {
            report.accept("Repaired " + Text.quote(parent) + ": its child_ids lacked " + Text.quote(id));
        }
        return parent;
    }
}
