package dev.graphkeep.graph;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.pcollections.PSortedSet;
import org.pcollections.TreePSet;

/** A persistent index from a node's id to the ids that depend on it, so that finding them costs what is found. */
final class Links {
    static final Links NONE =
            new Links(TreePSet.empty(Comparator.comparing(Link::from).thenComparing(Link::to)));

    private record Link(String from, String to) {}

    private final PSortedSet<Link> links;

    private Links(PSortedSet<Link> links) {
        this.links = links;
    }

    /** The index after {@code id} has stopped depending on the nodes {@code before} and started on those {@code after}. */
    Links relink(String id, List<String> before, List<String> after) {
        if (before.equals(after)) {
            return this;
        }
        PSortedSet<Link> result = links;
        for (String from : before) {
            result = result.minus(new Link(from, id));
        }
        for (String from : after) {
            result = result.plus(new Link(from, id));
        }
        return new Links(result);
    }

    List<String> from(String node) {
        List<String> ids = new ArrayList<>();
        for (Link link = links.higher(new Link(node, ""));
                link != null && link.from().equals(node);
                link = links.higher(link)) {
            ids.add(link.to());
        }
        return ids;
    }
}
