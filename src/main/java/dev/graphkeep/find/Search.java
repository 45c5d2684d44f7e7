package dev.graphkeep.find;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Location;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import dev.graphkeep.store.StoreException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds text, in any case, in the newest versions of an account's graphs. It remembers a {@link TextSieve} of each
 * version that it has read, so that it seldom reads one again that has no match.
 */
public final class Search {
    private static final Pattern CURSOR = Pattern.compile("(.+):(\\d{1,9})");
    private static final int AROUND = 60;
    private static final int LONGEST_QUERY = 1000;
    private static final long SIEVE_BYTES = 64L << 20;

    private final GraphStore store;
    private final Cache<GraphKey, Known> sieves = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(SIEVE_BYTES)
            .<GraphKey, Known>weigher((key, known) -> 256 + known.sieve().bytes())
            .build();

    /** {@code version} is all that tells one content of a graph from another. */
    private record Known(List<Object> version, TextSieve sieve) {}

    public Search(GraphStore store) {
        this.store = store;
    }

    /** A value that has the text. */
    public record Match(String graph, Location place, String excerpt) {
        ObjectNode toJson() {
            ObjectNode json = Json.object()
                    .put("graph", graph)
                    .put("node", place.subject().equals("node") ? place.id() : null);
            if (place.subject().equals("edge") || place.subject().equals("variable")) {
                json.put(place.subject(), place.id());
            }
            return json.put("path", place.path()).put("excerpt", excerpt);
        }
    }

    /** Some matches, where the next ones start if there are more, and the graphs on the way that could not be read. */
    public record Found(List<Match> items, @Nullable String next, List<String> unreadable) {
        public ObjectNode toJson() {
            ObjectNode json = Json.object()
                    .<ObjectNode>set("items", Json.array(items, Match::toJson))
                    .put("next", next);
            return unreadable.isEmpty() ? json : json.set("unreadable", Json.texts(unreadable));
        }
    }

    /**
     * {@code cursor} is empty, or where the page before ended: a graph, and how many of its matches were given.
     */
    public Found find(String account, String text, String cursor, int limit) {
        Matcher from = CURSOR.matcher(cursor.isEmpty() ? " :0" : cursor);
        if (!from.matches()) {
            throw new DocumentException("The cursor must be the next of the page before, but is " + Text.quote(cursor));
        }
        if (text.length() > LONGEST_QUERY) {
            throw new DocumentException("The text to find may have up to " + LONGEST_QUERY + " characters");
        }
        String wanted = TextSieve.folded(text);
        List<Match> items = new ArrayList<>();
        List<String> unreadable = new ArrayList<>();
        for (GraphKey key : store.keys(account).stream()
                .filter(each -> each.id().compareTo(from.group(1)) >= 0)
                .toList()) {
            int given = key.id().equals(from.group(1)) ? Integer.parseInt(from.group(2)) : 0;
            try {
                for (Match match : matchesIn(key, wanted).stream().skip(given).toList()) {
                    if (items.size() == limit) {
                        return new Found(items, key.id() + ":" + given, unreadable);
                    }
                    items.add(match);
                    given++;
                }
            } catch (HistoryException | StoreException.Refused e) {
                unreadable.add(key.id());
            }
        }
        return new Found(items, null, unreadable);
    }

    private List<Match> matchesIn(GraphKey key, String wanted) {
        Listed listed = store.find(key).orElse(null);
        if (listed == null || listed.standing().deleted() || listed.outline().isConversation()) {
            return List.of();
        }
        if (listed.problem() != null) {
            throw new StoreException.Refused(listed.problem());
        }
        List<Object> version = List.of(
                listed.position().version(),
                listed.outline().updatedAt(),
                listed.standing().redactions());
        Known known = sieves.getIfPresent(key);
        boolean sifted = known != null && known.version().equals(version);
        if (known != null && sifted && !known.sieve().mayHave(wanted)) {
            return List.of();
        }
        Graph graph = store.readOnce(key, listed.position().version()).graph();
        TextSieve sieve = new TextSieve(sifted ? 0 : graph.weight());
        List<Match> matches = new ArrayList<>();
        Location.forEachText(graph, graph.nodes().values(), graph.edges().values(), (place, value, isKey) -> {
            // Keys are the same in every node, except a variable's, which is its name.
            String folded = isKey && !graph.variables().asMap().containsKey(value) ? "" : TextSieve.folded(value);
            int at = folded.indexOf(wanted);
            if (!sifted) {
                sieve.add(folded);
            }
            if (at >= 0 && isShown(place.get(), isKey)) {
                matches.add(new Match(key.id(), place.get(), excerpt(value, at, at + wanted.length())));
            }
        });
        if (!sifted) {
            sieves.put(key, new Known(version, sieve));
        }
        return matches;
    }

    /** Leaves out what only repeats another value, or is Graphkeep's own bookkeeping. */
    private static boolean isShown(Location place, boolean isKey) {
        return isKey
                ? place.subject().equals("variable") && place.path().isEmpty()
                : !place.path().matches("(?s)(/attributes)?/graphkeep(File|Order|Imported)(/.*)?")
                        && !(place.subject().equals("edge") && place.path().matches("/(id|source|target)"));
    }

    private static String excerpt(String value, int start, int end) {
        int from = Math.max(0, start - AROUND);
        int to = Math.min(value.length(), end + AROUND);
        from += Character.isLowSurrogate(value.charAt(from)) && from < start ? 1 : 0;
        to -= Character.isHighSurrogate(value.charAt(to - 1)) && to > end ? 1 : 0;
        return (from > 0 ? "…" : "") + value.substring(from, to) + (to < value.length() ? "…" : "");
    }
}
