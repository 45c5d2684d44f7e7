package dev.graphkeep.store.git;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.eclipse.jgit.attributes.Attribute;
import org.eclipse.jgit.attributes.AttributesNode;
import org.eclipse.jgit.attributes.AttributesRule;

/**
 * What {@code .gitattributes} says of a path, also of one that has no file yet. JGit parses and matches the patterns.
 */
final class GitAttributes {
    private static final String MACRO = "[attr]";

    /** These make a file's blob differ from its bytes in ways that only Git, or a program that it runs, can work out. */
    private static final List<String> CONVERSIONS = List.of("filter", "ident", "working-tree-encoding");

    private record Rule(String folder, AttributesRule pattern) {}

    /** The strongest first. */
    private final Deque<Rule> rules = new ArrayDeque<>();

    private final Map<String, List<Attribute>> macros =
            new HashMap<>(Map.of("binary", new AttributesRule("*", "-text").getAttributes()));

    GitAttributes(List<RepoSettings.RuleFile> files) throws IOException {
        for (RepoSettings.RuleFile file : files) {
            AttributesNode node = new AttributesNode();
            node.parse(file.open());
            for (AttributesRule rule : node.getRules()) {
                if (rule.getPattern().startsWith(MACRO)) {
                    macros.put(rule.getPattern().substring(MACRO.length()), rule.getAttributes());
                } else {
                    rules.addFirst(new Rule(file.folder(), rule));
                }
            }
        }
    }

    boolean isEmpty() {
        return rules.isEmpty();
    }

    private Map<String, Attribute> of(String path) {
        Map<String, Attribute> found = new HashMap<>();
        for (Rule rule : rules) {
            if (path.startsWith(rule.folder())
                    && rule.pattern().isMatch(path.substring(rule.folder().length()), false)) {
                add(rule.pattern().getAttributes(), found);
            }
        }
        found.values().removeIf(attribute -> attribute.getState() == Attribute.State.UNSPECIFIED);
        return found;
    }

    private void add(List<Attribute> attributes, Map<String, Attribute> found) {
        for (int i = attributes.size() - 1; i >= 0; i--) {
            Attribute attribute = attributes.get(i);
            if (found.putIfAbsent(attribute.getKey(), attribute) == null
                    && attribute.getState() == Attribute.State.SET) {
                add(macros.getOrDefault(attribute.getKey(), List.of()), found);
            }
        }
    }

    /** Whether Git turns the file's CRLF into LF when it commits it, if the attributes decide that. */
    Optional<Boolean> isText(String path) {
        Map<String, Attribute> found = of(path);
        return Stream.of("text", "crlf")
                .filter(found::containsKey)
                .map(found::get)
                .findFirst()
                .map(attribute -> attribute.getState() != Attribute.State.UNSET)
                .or(() -> found.containsKey("eol") ? Optional.of(true) : Optional.empty());
    }

    /** The attribute by which Git would convert the file in any other way, if there is one. */
    Optional<String> conversion(String path) {
        Map<String, Attribute> found = of(path);
        return CONVERSIONS.stream()
                .filter(found::containsKey)
                .map(found::get)
                .filter(attribute -> attribute.getState() != Attribute.State.UNSET)
                .map(Attribute::toString)
                .findFirst();
    }
}
