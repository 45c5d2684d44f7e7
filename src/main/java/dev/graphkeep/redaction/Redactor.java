package dev.graphkeep.redaction;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.follow.Follower;
import dev.graphkeep.follow.Following;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.history.RedactionRefusedException;
import dev.graphkeep.history.Standing;
import dev.graphkeep.service.Audit;
import dev.graphkeep.service.Intent;
import dev.graphkeep.service.Saves;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Erases a text from a graph and its forks. Each graph's log is rewritten at once or not at all, and every other step
 * can be repeated. The text is stored nowhere, so after a crash it takes the same request again to finish.
 *
 * @param outsideCopies the copies of a graph that nothing here can change, in words
 */
public record Redactor(
        GraphStore store, Saves saves, List<Following> followers, Function<GraphKey, List<String>> outsideCopies) {
    private static final int MOST_PLACES = 1000;
    private static final String ON_GIT =
            "Git history is never rewritten here, and every clone keeps its own. Revoke the secret first. "
                    + "Then, with the server stopped, run bin/graphkeep copy to a filesystem store, redact the graph there, and copy it to a new Git store. "
                    + "Replace the old repository and all its clones and remotes with that, and redact or delete the tiers";

    /** What held the text, and the copies that may still. */
    public static final class Report {
        private final Set<GraphKey> graphs = new LinkedHashSet<>();
        private final List<Occurrences.Place> places = new ArrayList<>();
        private final List<String> copies = new ArrayList<>();
        private final Set<String> unreached = new LinkedHashSet<>();

        private void add(String prefix, GraphStore.Leftovers leftovers) {
            leftovers.files().forEach(file -> copies.add(prefix + file));
            unreached.addAll(leftovers.unreached());
        }

        public ObjectNode toJson() {
            ObjectNode json = Json.object().put("marker", Redaction.MARKER).put("count", places.size());
            json.set("graphs", Json.texts(graphs.stream().map(GraphKey::id).toList()));
            json.set("places", Json.array(places.stream().limit(MOST_PLACES).toList(), Occurrences.Place::toJson));
            return json.<ObjectNode>set("copies", Json.texts(copies)).set("unreached", Json.texts(unreached));
        }
    }

    /** The graph itself may have been purged, and live on in forks and tiers. */
    public Report redact(GraphKey key, Redaction redaction, Intent intent) {
        Report report = new Report();
        report.graphs.addAll(family(key, report));
        if (!report.graphs.isEmpty() && !store.canPrune()) {
            throw new RedactionRefusedException(ON_GIT);
        }
        // Every graph is searched before any is changed, so that a refusal changes nothing.
        for (GraphKey member : report.graphs) {
            report.places.addAll(Occurrences.in(store, member, redaction));
            report.unreached.addAll(outsideCopies.apply(member));
            report.add(
                    member.id() + ": ",
                    store.redactLeftovers(
                            member,
                            redaction,
                            true,
                            Deadline.in(intent.deadline().allowed())));
            if (redaction.isIn(member.id())) {
                report.unreached.add(
                        "the id of graph " + redaction.of(member.id()) + "; fork it under another, and purge it");
            }
        }
        noteRelatives(key, redaction, report);
        Map<Following, Follower> paused = new LinkedHashMap<>();
        try {
            // A tier that followed the rewritten log by itself would set aside what the store has pruned.
            followers.forEach(following -> following
                    .pause(intent.deadline().allowed())
                    .ifPresent(follower -> paused.put(following, follower)));
            Map<GraphKey, Long> counts = intent.dryRun() ? Map.of() : audited(key, redaction, intent, report);
            Follower.Erasure erasure = new Follower.Erasure(
                    redaction,
                    Stream.concat(Stream.of(key), report.graphs.stream())
                            .distinct()
                            .toList(),
                    counts,
                    intent.dryRun());
            followers.forEach(
                    following -> redactCopies(following.status().name(), paused.get(following), erasure, report));
        } finally {
            paused.keySet().forEach(Following::resume);
        }
        if (report.graphs.isEmpty() && report.copies.isEmpty()) {
            throw HistoryException.NotFound.graph(key);
        }
        return report;
    }

    /** The record has neither the text nor a digest of it, from which it could be guessed. */
    private Map<GraphKey, Long> audited(GraphKey key, Redaction redaction, Intent intent, Report report) {
        Author author = new Author(
                redaction.of(intent.author().name()),
                redaction.of(intent.author().email()));
        ObjectNode details = Json.object()
                .put("count", report.places.size())
                .set(
                        "graphs",
                        Json.texts(report.graphs.stream().map(GraphKey::id).toList()));
        return new Audit(store)
                .recording(
                        Audit.Action.REDACTED,
                        key,
                        new Audit.Who(author, intent.actor()),
                        details,
                        () -> redactStore(key, redaction, intent, report));
    }

    /** Goes on until no graph is left, since one may be forked meanwhile from what is not redacted yet. */
    private Map<GraphKey, Long> redactStore(GraphKey key, Redaction redaction, Intent intent, Report report) {
        Map<GraphKey, Long> counts = new HashMap<>();
        Set<GraphKey> done = new HashSet<>();
        for (Set<GraphKey> left = new LinkedHashSet<>(report.graphs); !left.isEmpty(); left.removeAll(done)) {
            for (GraphKey member : left) {
                saves.redact(
                                member,
                                redaction,
                                () -> !Occurrences.in(store, member, redaction).isEmpty(),
                                intent)
                        .ifPresent(count -> counts.put(member, count));
                store.redactLeftovers(
                        member, redaction, false, Deadline.in(intent.deadline().allowed()));
                done.add(member);
            }
            left = family(key, report);
            report.graphs.addAll(left);
        }
        return counts;
    }

    /** Those of a graph and its forks, at any remove, that the store has, deleted or not. */
    private Set<GraphKey> family(GraphKey key, Report report) {
        List<Listed> all = store.list(key.account(), "", any -> true, Integer.MAX_VALUE);
        all.stream()
                .filter(listed -> listed.problem() != null)
                .forEach(listed -> report.unreached.add(
                        "graph " + listed.key().id() + ", which cannot be opened and may be a fork"));
        Set<GraphKey> family = new LinkedHashSet<>(List.of(key));
        for (boolean grew = true; grew; ) {
            grew = family.addAll(all.stream()
                    .filter(listed -> parentOf(listed.key(), listed.standing())
                            .filter(family::contains)
                            .isPresent())
                    .map(Listed::key)
                    .toList());
        }
        family.retainAll(all.stream().map(Listed::key).collect(Collectors.toSet()));
        return family;
    }

    private static Optional<GraphKey> parentOf(GraphKey key, Standing standing) {
        return Optional.ofNullable(standing.forkedFrom()).map(base -> key.sibling(base.graph()));
    }

    /** Names the graph's parent if it holds the text, and any such fork of a purged graph, whose descent is lost. */
    private void noteRelatives(GraphKey key, Redaction redaction, Report report) {
        Map<GraphKey, Listed> all = new LinkedHashMap<>();
        store.list(key.account(), "", listed -> listed.problem() == null, Integer.MAX_VALUE)
                .forEach(listed -> all.put(listed.key(), listed));
        Optional<GraphKey> parent =
                Optional.ofNullable(all.get(key)).flatMap(listed -> parentOf(key, listed.standing()));
        all.forEach((other, listed) -> {
            boolean isParent = parent.equals(Optional.of(other));
            boolean isOrphan = parentOf(other, listed.standing())
                    .filter(base -> !all.containsKey(base))
                    .isPresent();
            if ((isParent || isOrphan)
                    && !report.graphs.contains(other)
                    && !Occurrences.in(store, other, redaction).isEmpty()) {
                report.unreached.add("graph " + other.id()
                        + (isParent ? ", which this one was forked from" : ", a fork of a graph that has been purged")
                        + "; redact it too");
            }
        });
    }

    private static void redactCopies(
            String name, @Nullable Follower follower, Follower.Erasure erasure, Report report) {
        String why = "it is busy";
        try {
            if (follower != null) {
                report.add("", follower.redact(erasure));
                return;
            }
        } catch (IOException e) {
            why = Disk.describe(e);
        } catch (RuntimeException e) {
            why = requireNonNullElse(e.getMessage(), e.getClass().getSimpleName());
        }
        report.unreached.add(
                name + ": " + erasure.redaction().of(Text.oneLine(why)) + "; send this request again once it works");
    }
}
