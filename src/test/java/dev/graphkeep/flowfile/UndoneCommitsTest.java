package dev.graphkeep.flowfile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.testing.Flows;
import dev.graphkeep.testing.Git;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Undoes each commit of a real history after the next one, which is a merge whose two sides people really wrote. */
class UndoneCommitsTest {
    private static final Pattern LAYOUT_AND_LINK_IDS = Pattern.compile(
            ".*/(position|pos|size|x|y|order|bounding|state|ds|last_\\w+_id|link|linkIds|outputs/[^/]*/links)");

    @ParameterizedTest
    @CsvSource({"n8n,43", "node-red,1", "comfyui,17"})
    void mostMergeAndNoneLosesAnEdit(String tool, int atLeast, @TempDir Path scratch) throws IOException {
        List<FlowFile> versions = Flows.history(tool, scratch);
        int merged = 0;
        int byLines = 0;
        for (int i = 2; i < versions.size(); i++) {
            FlowFile base = versions.get(i - 1);
            FlowFile ours = versions.get(i);
            FlowFile theirs = versions.get(i - 2);
            FlowFileMerge merge = FlowFileMerge.of(base, ours, theirs);
            byLines += gitMerges(scratch, ours, base, theirs) ? 1 : 0;

            if (merge.conflicts().isEmpty()) {
                merged++;
                JsonNode result =
                        FlowFile.read("flow.json", merge.text().getBytes(UTF_8)).document();
                assertKeepsEdits(
                        facts(base.document()), facts(ours.document()), facts(theirs.document()), facts(result));
            }
        }
        System.out.printf("%s: of %d, Git merges %d and Graphkeep %d%n", tool, versions.size() - 2, byLines, merged);
        assertThat(merged).isGreaterThanOrEqualTo(Math.max(atLeast, byLines));
    }

    private static boolean gitMerges(Path scratch, FlowFile... files) throws IOException {
        for (int i = 0; i < files.length; i++) {
            Files.write(scratch.resolve("side" + i), files[i].bytes());
        }
        return new Git(scratch)
                        .attempt("merge-file", "-q", "side0", "side1", "side2")
                        .getKey()
                == 0;
    }

    /** Each fact is there as often as the two sides' additions and removals make it. Those may be the same ones. */
    private static void assertKeepsEdits(
            Map<String, Integer> base,
            Map<String, Integer> ours,
            Map<String, Integer> theirs,
            Map<String, Integer> result) {
        assertThat(Stream.of(base, ours, theirs, result)
                        .flatMap(facts -> facts.keySet().stream())
                        .distinct()
                        .filter(fact -> {
                            int before = base.getOrDefault(fact, 0);
                            int mine = ours.getOrDefault(fact, 0) - before;
                            int other = theirs.getOrDefault(fact, 0) - before;
                            int both = result.getOrDefault(fact, 0) - before;
                            return mine * other <= 0
                                    ? both != mine + other
                                    : both * mine <= 0
                                            || Math.abs(both) < Math.max(Math.abs(mine), Math.abs(other))
                                            || Math.abs(both) > Math.abs(mine + other);
                        }))
                .isEmpty();
    }

    /** Counts each word of each value and each connection, by place. It reads the file without the formats' help. */
    private static Map<String, Integer> facts(JsonNode document) {
        Map<String, Integer> counts = new HashMap<>();
        collect("", document, fact -> counts.merge(fact, 1, Integer::sum));
        return counts;
    }

    private static void collect(String path, JsonNode value, Consumer<String> fact) {
        if (LAYOUT_AND_LINK_IDS.matcher(path).matches()) {
            return;
        }
        if (value.isArray()) {
            for (int i = 0; i < value.size(); i++) {
                JsonNode element = value.get(i);
                String key = Stream.of("id", "name", "node")
                        .map(element::path)
                        .filter(JsonNode::isValueNode)
                        .map(JsonNode::asText)
                        .findFirst()
                        .orElse(path.contains("/wires/") || path.endsWith("/links") ? "" : String.valueOf(i));
                collect(path + "/" + key, element, fact);
            }
        } else if (value.has("nodes") && value.has("links")) {
            comfyUiLinks(value).forEach(link -> fact.accept(path + link));
            collect(path, value.<ObjectNode>deepCopy().without("links"), fact);
        } else if (value.isObject()) {
            value.forEachEntry((key, field) -> collect(path + "/" + key, field, fact));
        } else {
            Pattern.compile("\\s+").splitAsStream(value.asText()).forEach(word -> fact.accept(path + "=" + word));
        }
    }

    /** Each input that holds a link, with where that comes from. */
    private static Stream<String> comfyUiLinks(JsonNode scope) {
        Map<Integer, JsonNode> outputs = new HashMap<>(Map.of(-10, scope.path("inputs")));
        scope.get("nodes").forEach(node -> outputs.put(node.get("id").asInt(), node.path("outputs")));
        Map<JsonNode, String> origins = new HashMap<>();
        scope.get("links")
                .valueStream()
                .map(link -> link.valueStream().toList())
                .forEach(link -> origins.put(
                        link.get(0),
                        link.get(1) + ""
                                + outputs.get(link.get(1).asInt())
                                        .path(link.get(2).asInt())
                                        .get("name")));
        return scope.get("nodes")
                .valueStream()
                .flatMap(node -> node.path("inputs")
                        .valueStream()
                        .filter(input -> origins.containsKey(input.path("link")))
                        .map(input ->
                                " " + origins.get(input.get("link")) + " into " + node.get("id") + input.get("name")));
    }
}
