package dev.graphkeep.flowfile.diff;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.flowfile.Labels;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Draws, in SVG, each canvas on which something changed: first the changes with their neighbours, then all of it. */
final class DiffDrawing {
    private static final int WIDTH = 170;
    private static final int HEIGHT = 44;
    private static final int COLUMN = 230;
    private static final int ROW = 64;
    private static final int LONGEST_LABEL = 20;

    private final FlowDiff diff;
    private final Map<String, Node> nodes = new TreeMap<>();
    private final Map<String, Edge> edges = new TreeMap<>();

    /** The index of each changed thing among the diff's items, by its kind and id. */
    private final Map<List<String>, Integer> items = new HashMap<>();

    private record Point(double x, double y) {}

    private DiffDrawing(FlowDiff diff) {
        this.diff = diff;
        Stream.of(diff.before(), diff.after()).forEach(graph -> {
            nodes.putAll(graph.nodes());
            edges.putAll(graph.edges());
        });
        IntStream.range(0, diff.items().size())
                .forEach(i -> items.put(
                        List.of(diff.items().get(i).kind(), diff.items().get(i).id()), i));
    }

    static String of(FlowDiff diff) {
        DiffDrawing drawing = new DiffDrawing(diff);
        return drawing.nodes.values().stream()
                .filter(node -> !node.isSubgraph() || drawing.hasEdges(node))
                .collect(Collectors.groupingBy(drawing::canvasOf, TreeMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(canvas -> drawing.canvas(canvas.getKey(), canvas.getValue()))
                .collect(Collectors.joining());
    }

    private boolean hasEdges(Node node) {
        return !diff.before().edgesAt(node.id()).isEmpty()
                || !diff.after().edgesAt(node.id()).isEmpty();
    }

    private Graph graphOf(Node node) {
        return diff.after().nodes().containsKey(node.id()) ? diff.after() : diff.before();
    }

    /** The subgraphs that a node is in, innermost first. */
    private Stream<Node> ancestors(Node node) {
        return graphOf(node).ancestorsOf(node.id());
    }

    /** A subgraph with no position, such as a tab, is a canvas of its own. */
    private String canvasOf(Node node) {
        return ancestors(node)
                .filter(outer -> !outer.json().has("position"))
                .map(Node::id)
                .findFirst()
                .orElse("");
    }

    private String canvas(String id, List<Node> members) {
        Set<String> all = members.stream().map(Node::id).collect(Collectors.toCollection(LinkedHashSet::new));
        List<Edge> inside = edges.values().stream()
                .filter(edge -> all.contains(edge.source()) && all.contains(edge.target()))
                .toList();
        Set<String> near = all.stream().filter(this::isChanged).collect(Collectors.toCollection(LinkedHashSet::new));
        inside.stream()
                .filter(edge -> isChanged(edge.source())
                        || isChanged(edge.target())
                        || items.containsKey(List.of("connection", edge.id())))
                .forEach(edge -> near.addAll(edge.localEnds()));
        if (near.isEmpty()) {
            return "";
        }
        Map<String, Point> saved = saved(members);
        return (id.isEmpty()
                        ? ""
                        : "<h2>" + DiffPage.escape(Labels.of(graphOf(requireNonNull(nodes.get(id))), id)) + "</h2>\n")
                + svg(layered(near, inside), inside)
                + "<details><summary>The whole canvas</summary>"
                + svg(saved.isEmpty() ? layered(all, inside) : saved, inside) + "</details>\n";
    }

    private boolean isChanged(String nodeId) {
        return items.containsKey(List.of("node", nodeId));
    }

    private Map<String, Point> saved(List<Node> members) {
        Map<String, Point> points = new LinkedHashMap<>();
        for (Node node :
                members.stream().filter(member -> member.json().has("position")).toList()) {
            boolean relative =
                    node.json().has("reactFlowOriginal") || Notes.of(node).has("relative");
            List<Node> frames = Stream.concat(Stream.of(node), relative ? ancestors(node) : Stream.empty())
                    .toList();
            ToDoubleFunction<String> sum = axis -> frames.stream()
                    .mapToDouble(
                            frame -> frame.json().path("position").path(axis).asDouble())
                    .sum();
            // The tools' own nodes are narrower than these.
            points.put(node.id(), new Point(sum.applyAsDouble("x") * 1.2, sum.applyAsDouble("y") * 1.2));
        }
        return points;
    }

    /** Puts each node one column to the right of all that feed it. In a cycle, the first that is left goes next. */
    private static Map<String, Point> layered(Set<String> ids, List<Edge> edges) {
        Map<String, List<String>> sources = edges.stream()
                .filter(edge -> ids.contains(edge.source()))
                .collect(Collectors.groupingBy(Edge::target, Collectors.mapping(Edge::source, Collectors.toList())));
        Map<String, Point> points = new LinkedHashMap<>();
        Set<String> left = new LinkedHashSet<>(ids);
        for (int column = 0; !left.isEmpty(); column++) {
            List<String> ready = left.stream()
                    .filter(id -> sources.getOrDefault(id, List.of()).stream().noneMatch(left::contains))
                    .toList();
            ToDoubleFunction<String> level = id -> sources.getOrDefault(id, List.of()).stream()
                    .map(points::get)
                    .filter(Objects::nonNull)
                    .mapToDouble(Point::y)
                    .average()
                    .orElse(0);
            double y = -ROW;
            for (String id : (ready.isEmpty() ? left.stream().limit(1) : ready.stream())
                    .sorted(Comparator.comparingDouble(level))
                    .toList()) {
                y = Math.max(y + ROW, level.applyAsDouble(id));
                points.put(id, new Point((double) column * COLUMN, y));
                left.remove(id);
            }
        }
        return points;
    }

    private String svg(Map<String, Point> points, List<Edge> among) {
        DoubleSummaryStatistics xs =
                points.values().stream().mapToDouble(Point::x).summaryStatistics();
        DoubleSummaryStatistics ys =
                points.values().stream().mapToDouble(Point::y).summaryStatistics();
        double width = xs.getMax() - xs.getMin() + WIDTH + 40;
        StringBuilder svg = new StringBuilder(String.format(
                Locale.ROOT,
                "<figure><svg role=\"img\" aria-label=\"The changed nodes\" width=\"%.0f\" viewBox=\"%.0f %.0f %.0f %.0f\">\n",
                Math.max(width * 0.6, Math.min(width, 1100)),
                xs.getMin() - 20,
                ys.getMin() - 20,
                width,
                ys.getMax() - ys.getMin() + HEIGHT + 40));
        for (Edge edge : among) {
            Point from = points.get(edge.source());
            Point to = points.get(edge.target());
            if (from != null && to != null) {
                // An edge that passes a column would lie under the nodes there.
                double bow = Math.abs(to.x() - from.x() - COLUMN) > COLUMN / 2.0 && Math.abs(to.y() - from.y()) < ROW
                        ? HEIGHT
                        : 0;
                svg.append(String.format(
                        Locale.ROOT,
                        "<path class=\"%1$s\" d=\"M%2$.0f %3$.0f C%4$.0f %8$.0f %5$.0f %9$.0f %7$.0f %6$.0f l-7 -4 m0 8 l7 -4\"/>\n",
                        effectOf("connection", edge.id())
                                .map(FlowDiff.Effect::word)
                                .orElse(""),
                        from.x() + WIDTH,
                        from.y() + HEIGHT / 2.0,
                        from.x() + WIDTH + 40,
                        to.x() - 40,
                        to.y() + HEIGHT / 2.0,
                        to.x(),
                        from.y() + HEIGHT / 2.0 - bow,
                        to.y() + HEIGHT / 2.0 - bow));
            }
        }
        points.forEach((id, at) -> svg.append(node(requireNonNull(nodes.get(id)), at)));
        return svg.append("</svg></figure>").toString();
    }

    private Optional<FlowDiff.Effect> effectOf(String kind, String id) {
        return Optional.ofNullable(items.get(List.of(kind, id)))
                .map(index -> diff.items().get(index).effect());
    }

    private String node(Node node, Point at) {
        Optional<FlowDiff.Effect> effect = effectOf("node", node.id());
        String box = String.format(
                Locale.ROOT,
                "<g class=\"%s\" transform=\"translate(%.0f %.0f)\"><title>%s</title><rect width=\"%d\" height=\"%d\" rx=\"7\"/>"
                        + "<text x=\"9\" y=\"19\">%s</text><text class=\"type\" x=\"9\" y=\"35\">%s</text></g>",
                effect.map(FlowDiff.Effect::word).orElse(""),
                at.x(),
                at.y(),
                DiffPage.escape(Labels.of(graphOf(node), node)),
                WIDTH,
                HEIGHT,
                shortened(effect.map(each -> each.sign + " ").orElse("") + Labels.of(graphOf(node), node)),
                shortened(Labels.typeOf(graphOf(node), node).replaceFirst(".*\\.", "")));
        return (effect.isEmpty() ? box : "<a href=\"#c" + items.get(List.of("node", node.id())) + "\">" + box + "</a>")
                + "\n";
    }

    private static String shortened(String text) {
        return DiffPage.escape(
                text.codePointCount(0, text.length()) <= LONGEST_LABEL
                        ? text
                        : text.substring(0, text.offsetByCodePoints(0, LONGEST_LABEL - 1)) + "…");
    }
}
