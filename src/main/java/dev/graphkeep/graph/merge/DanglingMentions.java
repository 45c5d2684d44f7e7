package dev.graphkeep.graph.merge;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds where one side has newly written the id of a node that the other removed. Graphkeep cannot know that such a
 * value is a reference, so it is worth a warning and no more.
 */
final class DanglingMentions {
    /** An id like this is unlikely to be a word, so it also counts inside a longer text. */
    private static final Pattern DISTINCTIVE = Pattern.compile("(?s)(?=.*[^\\p{L}]).{6,200}");

    private static final int MOST_SOUGHT_IN_TEXT = 200;

    private final Set<String> removed;
    private final List<Pattern> inText;
    private final Set<String> warnings = new LinkedHashSet<>();

    private DanglingMentions(Set<String> removed) {
        this.removed = removed;
        this.inText = removed.stream()
                .filter(DISTINCTIVE.asMatchPredicate())
                .limit(MOST_SOUGHT_IN_TEXT)
                .map(id -> Pattern.compile("(?<![\\w-])" + Pattern.quote(id) + "(?![\\w-])"))
                .toList();
    }

    static List<String> in(Ancestry sides, Graph merged) {
        return Stream.of(sides.ours(), sides.theirs())
                .flatMap(side -> {
                    Set<String> removed = sides.nodeIds().stream()
                            .filter(id -> side.before().nodes().containsKey(id)
                                    && side.after().nodes().containsKey(id)
                                    && !merged.nodes().containsKey(id))
                            .collect(Collectors.toCollection(TreeSet::new));
                    return removed.isEmpty()
                            ? Stream.empty()
                            : new DanglingMentions(removed).search(side, merged).stream();
                })
                .distinct()
                .toList();
    }

    private Set<String> search(Delta side, Graph merged) {
        Stream.concat(
                        side.nodeIds().stream().map(id -> Place.of("node", id)),
                        side.edgeIds().stream().map(id -> Place.of("edge", id)))
                .forEach(place -> search(place, Places.get(side.before(), place), Places.get(merged, place)));
        side.after()
                .variables()
                .asMap()
                .keySet()
                .forEach(key -> search(
                        Place.of("variable", key),
                        side.before().variables().asMap().get(key),
                        merged.variables().asMap().get(key)));
        search(
                new Place("graph", "", "/attributes"),
                side.before().properties().attributes(),
                merged.properties().attributes());
        return warnings;
    }

    private void search(Place place, @Nullable JsonNode before, @Nullable JsonNode now) {
        if (now == null
                || Json.same(before, now)
                || (!place.subject().equals("variable") && place.path().matches("/(id|template|target)"))) {
            return;
        }
        JsonNode old = requireNonNullElse(before, Json.object());
        if (now.isTextual()) {
            mentions(now.asText())
                    .filter(id -> mentions(old.asText()).noneMatch(id::equals))
                    .forEach(id -> warn(place, id));
        }
        now.forEachEntry((key, value) -> {
            if (removed.contains(key) && !old.has(key) && !place.path().isEmpty()) {
                warn(place.below(key), key);
            }
            search(place.below(key), old.get(key), value);
        });
        for (int i = 0; now.isArray() && i < now.size(); i++) {
            search(place.below(String.valueOf(i)), old.get(i), now.get(i));
        }
    }

    private Stream<String> mentions(String text) {
        return removed.contains(text)
                ? Stream.of(text)
                : inText.stream()
                        .flatMap(id -> id.matcher(text).results().limit(1))
                        .map(match -> match.group());
    }

    private void warn(Place place, String id) {
        warnings.add(
                "The " + place.describe() + " names the node " + Text.quote(id) + ", which the other side removed");
    }
}
