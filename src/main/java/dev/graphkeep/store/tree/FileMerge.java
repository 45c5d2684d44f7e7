package dev.graphkeep.store.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.LineMerge;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.YamlEdit;
import dev.graphkeep.graph.GraphProperties;
import dev.graphkeep.graph.Variables;
import dev.graphkeep.graph.merge.Conflict;
import dev.graphkeep.graph.merge.Place;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.graph.merge.ValueMerge;
import dev.graphkeep.graph.merge.Versions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One file of a tree, merged for {@code git merge}. The side that is merged in counts as the later one.
 *
 * @param text the merged file, in which only the lines of true conflicts stand between Git's usual markers
 */
public record FileMerge(String text, List<Conflict> conflicts) {
    /**
     * Merges the versions of the file at a path, which may have folders before the tree's own. An empty base is none.
     */
    public static FileMerge of(String path, byte[] base, byte[] ours, byte[] theirs) throws IOException {
        String own = inTree(path).orElseThrow(() -> new DocumentException(path + " is not one of a graph's files"));
        Content.Part ancestor = base.length == 0 ? null : read(own, base);
        Content.Part mine = read(own, ours);
        Content.Part other = read(own, theirs);
        ValueMerge merge = new ValueMerge(Versions.Side.THEIRS, Resolutions.NONE);
        JsonNode merged = merged(ancestor, mine, other, merge);
        Syntax syntax = Syntax.ofFile(own).orElseThrow();
        Function<JsonNode, byte[]> write =
                value -> (syntax == Syntax.YAML ? YamlEdit.apply(ours, value) : Optional.<byte[]>empty())
                        .orElseGet(() -> syntax.write(value));
        if (merge.conflicts().isEmpty()) {
            return new FileMerge(new String(write.apply(merged), UTF_8), List.of());
        }
        Function<Versions.Side, byte[]> taking = side -> write.apply(
                merged(ancestor, mine, other, new ValueMerge(Versions.Side.THEIRS, Resolutions.always(side))));
        ByteArrayOutputStream marked = new ByteArrayOutputStream();
        LineMerge.write(
                taking.apply(Versions.Side.BASE),
                taking.apply(Versions.Side.OURS),
                taking.apply(Versions.Side.THEIRS),
                marked);
        return new FileMerge(marked.toString(UTF_8), merge.conflicts());
    }

    /** Whether a path is named as one of a tree's files is. */
    public static boolean isTreeFile(String path) {
        return inTree(path).isPresent();
    }

    private static Optional<String> inTree(String path) {
        return Stream.of(path.replaceFirst(".*/(?=[^/]+/)", ""), path.replaceFirst(".*/", ""))
                .filter(each -> Slot.Kind.of(each).isPresent())
                .findFirst();
    }

    private static Content.Part read(String path, byte[] bytes) {
        Content content = Content.read(path, bytes, "");
        if (content instanceof Content.Unreadable unreadable) {
            throw new DocumentException(path + " cannot be merged: " + unreadable.reason());
        }
        return (Content.Part) content;
    }

    private static JsonNode merged(
            Content.@Nullable Part base, Content.Part ours, Content.Part theirs, ValueMerge merge) {
        if (ours instanceof Meta mine && theirs instanceof Meta other) {
            Meta before = base instanceof Meta meta
                    ? meta
                    : new Meta(0, Instant.EPOCH, GraphProperties.named(""), Json.object());
            JsonNode extra =
                    merge.merge(Place.of("graph", ""), new Versions(before.extra(), mine.extra(), other.extra()));
            return new Meta(
                            Math.max(mine.version(), other.version()) + 1,
                            Collections.max(List.of(mine.updatedAt(), other.updatedAt())),
                            merge.properties(before.properties(), mine.properties(), other.properties()),
                            (ObjectNode) requireNonNull(extra))
                    .toJson();
        }
        if (ours instanceof Content.OfVariables mine && theirs instanceof Content.OfVariables other) {
            return merge.variables(
                            base instanceof Content.OfVariables before ? before.variables() : Variables.NONE,
                            mine.variables(),
                            other.variables())
                    .toJson();
        }
        Place place = Place.of(
                ours.slot().kind() == Slot.Kind.NODE ? "node" : "edge",
                ours.slot().id());
        return requireNonNull(
                merge.merge(place, new Versions(base == null ? null : base.toJson(), ours.toJson(), theirs.toJson())));
    }
}
