package dev.graphkeep.graph;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The order in which nodes or edges came in a file. Each has its own number, and a newcomer gets one between its
 * neighbours', so that adding or moving one changes no other. Equal numbers sort by id, and those with none go last.
 */
public final class Order {
    public static final String FIELD = "graphkeepOrder";

    private static final int MOST_DECIMALS = 12;
    private static final Pattern NUMBER = Pattern.compile("-?\\d{1,18}(\\.\\d{1," + MOST_DECIMALS + "})?");
    private static final Comparator<Rank> RANKS = Comparator.comparing(
                    Rank::number, Comparator.nullsLast(Comparator.<BigDecimal>naturalOrder()))
            .thenComparing(Rank::id);

    private Order() {}

    private record Rank(@Nullable BigDecimal number, String id) {
        static Rank of(Entity entity) {
            JsonNode value = entity.json().path(FIELD);
            return new Rank(
                    value.isNumber() && NUMBER.matcher(value.asText()).matches()
                            ? new BigDecimal(value.asText())
                            : null,
                    entity.id());
        }
    }

    public static <E extends Entity> List<E> sorted(Collection<E> entities) {
        return entities.stream()
                .map(entity -> Map.entry(Rank.of(entity), entity))
                .sorted(Map.Entry.comparingByKey(RANKS))
                .map(Map.Entry::getValue)
                .toList();
    }

    /** A node or an edge as its tool is to see it. */
    public static ObjectNode unnumbered(Entity entity) {
        return Json.shallowCopy(entity.json()).without(FIELD);
    }

    public static boolean isKeptIn(Graph graph) {
        return entities(graph).anyMatch(entity -> entity.json().has(FIELD));
    }

    public static Graph droppedFrom(Graph graph) {
        Graph plain = graph;
        for (Entity entity : entities(graph).toList()) {
            plain = plain.with(
                    entity instanceof Node ? Node.read(unnumbered(entity), "") : Edge.read(unnumbered(entity), ""));
        }
        return plain;
    }

    private static Stream<Entity> entities(Graph graph) {
        return Stream.concat(graph.nodes().values().stream(), graph.edges().values().stream());
    }

    /**
     * Numbers entities so that they sort as they are listed. As many as can keep the number that they are stored with.
     */
    static <E extends Entity> List<E> numbered(
            List<E> given, Map<String, E> stored, BiFunction<JsonNode, String, E> reader) {
        List<Optional<Rank>> old = given.stream()
                .map(entity -> Optional.ofNullable(stored.get(entity.id())).map(Rank::of))
                .toList();
        int end = given.size();
        while (end > 0
                && old.get(end - 1).filter(rank -> rank.number() == null).isPresent()
                && (end == given.size()
                        || given.get(end - 1).id().compareTo(given.get(end).id()) < 0)) {
            end--;
        }
        List<BigDecimal> numbers = new ArrayList<>();
        for (int kept : longestRun(old.subList(0, end))) {
            BigDecimal number = requireNonNull(old.get(kept).orElseThrow().number());
            between(last(numbers), number, kept - numbers.size()).ifPresent(room -> {
                numbers.addAll(room);
                numbers.add(number);
            });
        }
        BigDecimal top = last(numbers).orElse(BigDecimal.ZERO).setScale(0, RoundingMode.FLOOR);
        IntStream.rangeClosed(1, end - numbers.size()).forEach(n -> numbers.add(top.add(BigDecimal.valueOf(n))));
        return IntStream.range(0, given.size())
                .mapToObj(i -> reader.apply(
                        i < numbers.size()
                                ? unnumbered(given.get(i)).set(FIELD, toJson(numbers.get(i)))
                                : unnumbered(given.get(i)),
                        ""))
                .toList();
    }

    private static Optional<BigDecimal> last(List<BigDecimal> numbers) {
        return numbers.isEmpty() ? Optional.empty() : Optional.of(numbers.get(numbers.size() - 1));
    }

    private static JsonNode toJson(BigDecimal number) {
        return number.scale() == 0
                ? LongNode.valueOf(number.longValue())
                : Syntax.JSON.read(number.toPlainString().getBytes(UTF_8));
    }

    /** The indexes of a longest rising subsequence of the numbered ones, by patience sorting. */
    private static List<Integer> longestRun(List<Optional<Rank>> ranks) {
        Comparator<Integer> byRank =
                Comparator.comparing(index -> ranks.get(index).orElseThrow(), RANKS);
        List<Integer> ends = new ArrayList<>();
        int[] previous = new int[ranks.size()];
        for (int i = 0; i < ranks.size(); i++) {
            if (ranks.get(i).map(Rank::number).isPresent()) {
                int length = -Collections.binarySearch(ends, i, byRank) - 1;
                previous[i] = length == 0 ? -1 : ends.get(length - 1);
                if (length == ends.size()) {
                    ends.add(i);
                } else {
                    ends.set(length, i);
                }
            }
        }
        Deque<Integer> run = new ArrayDeque<>();
        for (int i = ends.isEmpty() ? -1 : ends.get(ends.size() - 1); i >= 0; i = previous[i]) {
            run.addFirst(i);
        }
        return List.copyOf(run);
    }

    /** The shortest numbers that lie in the middle between two, if there is room for so many. */
    private static Optional<List<BigDecimal>> between(Optional<BigDecimal> lower, BigDecimal upper, int count) {
        if (count == 0) {
            return Optional.of(List.of());
        }
        BigDecimal from = lower.orElseGet(() -> upper.subtract(BigDecimal.valueOf(count + 1L)));
        for (int decimals = 0; decimals <= MOST_DECIMALS; decimals++) {
            BigDecimal step = BigDecimal.ONE.movePointLeft(decimals);
            BigDecimal below = from.setScale(decimals, RoundingMode.FLOOR);
            BigDecimal spare = upper.setScale(decimals, RoundingMode.CEILING)
                    .subtract(below)
                    .subtract(step.multiply(BigDecimal.valueOf(count + 1L)));
            if (spare.signum() >= 0) {
                BigDecimal start = below.add(spare.divide(BigDecimal.valueOf(2), decimals, RoundingMode.FLOOR));
                return Optional.of(IntStream.rangeClosed(1, count)
                        .mapToObj(n -> start.add(step.multiply(BigDecimal.valueOf(n))))
                        .toList());
            }
        }
        return Optional.empty();
    }
}
