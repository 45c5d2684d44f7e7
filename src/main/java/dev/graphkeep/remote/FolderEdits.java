package dev.graphkeep.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.JsonEdit;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import dev.graphkeep.document.YamlEdit;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphProperties;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.tree.Content;
import dev.graphkeep.store.tree.Meta;
import dev.graphkeep.store.tree.Slot;
import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * The files to change for a graph's folder to hold other content. Files keep their names, syntax, comments and line
 * ends. The meta file's version is 0 and stays so, and it has no time, so that no two branches conflict over those.
 */
final class FolderEdits {
    private final FolderReader reader;
    private final String path;
    private final Map<String, ObjectId> files;
    private final Map<Slot, String> sound;
    private final Graph before;
    private final Map<String, Optional<byte[]>> edits = new TreeMap<>();

    FolderEdits(FolderReader reader, String path, Optional<GraphFolder> folder) {
        this.reader = reader;
        this.path = path;
        this.files = folder.map(GraphFolder::files).orElse(Map.of());
        this.sound = folder.map(found -> found.inspection().sound()).orElse(Map.of());
        this.before = folder.map(GraphFolder::graph).orElse(Graph.empty(""));
    }

    /** Removes the graph's files, and leaves any others. */
    Map<String, Optional<byte[]>> toRemove() {
        files.keySet().forEach(file -> set(file, null));
        return edits;
    }

    /** Makes the folder hold a graph. Files that are broken, or that repeat another, go. */
    Map<String, Optional<byte[]>> toHold(Graph graph) throws IOException {
        Set<String> kept = new HashSet<>(sound.values());
        files.keySet().stream().filter(file -> !kept.contains(file)).forEach(file -> set(file, null));
        // macOS and Windows could not check out two names that differ only by case.
        Set<String> taken = kept.stream().map(FolderEdits::fold).collect(Collectors.toCollection(HashSet::new));
        Syntax usual = Optional.ofNullable(sound.get(Slot.META))
                .flatMap(Syntax::ofFile)
                .orElse(Syntax.YAML);
        Snapshot content = new Snapshot(0, Instant.EPOCH, graph);
        for (Slot slot : Slot.changedBy(Delta.between(before, graph))) {
            String file = sound.get(slot);
            Optional<Content.Part> part = Content.of(content, slot);
            if (file == null && part.isPresent()) {
                String name = slot.newPath(usual, candidate -> taken.contains(fold(candidate)));
                taken.add(fold(name));
                set(
                        name,
                        usual.write(
                                slot.equals(Slot.META)
                                        ? newMeta(graph.properties())
                                        : part.get().toJson()));
            } else if (file != null && part.isEmpty()) {
                set(file, null);
            } else if (file != null
                    && !(slot.equals(Slot.META) && before.properties().equals(graph.properties()))) {
                rewrite(file, part.get());
            }
        }
        return edits;
    }

    private static ObjectNode newMeta(GraphProperties properties) {
        return Json.object()
                .put("name", properties.name())
                .put("version", 0)
                .put("format", Meta.FORMAT)
                .setAll(properties.optionalFields());
    }

    private void rewrite(String file, Content.Part part) throws IOException {
        Syntax syntax = Syntax.ofFile(file).orElseThrow();
        byte[] text = reader.bytes(requireNonNull(files.get(file)));
        JsonNode old = syntax.read(text);
        JsonNode value = part.toJson();
        if (part instanceof Meta meta) {
            ObjectNode fields = Json.shallowCopy((ObjectNode) old)
                    .put("name", meta.properties().name());
            ObjectNode optional = meta.properties().optionalFields();
            value = fields.<ObjectNode>without(Stream.of("clusterId", "attributes")
                            .filter(key -> !optional.has(key))
                            .toList())
                    .setAll(optional);
        }
        byte[] plain = syntax.write(value);
        if (Arrays.equals(text, syntax.write(old))) {
            set(file, plain);
        } else if (syntax == Syntax.YAML) {
            set(file, YamlEdit.apply(text, value).orElse(plain));
        } else {
            set(file, JsonEdit.apply(Text.decode(text), old, value).getBytes(UTF_8));
        }
    }

    private void set(String file, byte @Nullable [] bytes) {
        edits.put(path + "/" + file, Optional.ofNullable(bytes));
    }

    private static String fold(String file) {
        return file.toLowerCase(Locale.ROOT);
    }
}
