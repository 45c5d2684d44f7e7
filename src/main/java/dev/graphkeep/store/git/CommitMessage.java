package dev.graphkeep.store.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.TooLargeException;
import dev.graphkeep.graph.change.Summary;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Receipt;
import dev.graphkeep.history.Standing;
import dev.graphkeep.history.VersionRef;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.eclipse.jgit.lib.PersonIdent;
import org.eclipse.jgit.revwalk.RevCommit;
import org.jspecify.annotations.Nullable;

/**
 * What a commit says of its version. Ours end in trailers, which carry what Git has no field for. They are always the
 * last paragraph, so nothing in a user's message can pass for one.
 */
record CommitMessage(String text, Map<String, String> trailers) {
    static final String COMMITTER = "Graphkeep";

    private static final String PREFIX = "Graphkeep-";

    private static final Pattern SAYS_DRAFT = Pattern.compile("(?m)^\\s*" + PREFIX + "Active: \\d");

    /** The message for an entry. {@code before} is the standing that it was saved on. */
    static String write(Entry entry, Standing before) {
        Summary summary = entry.summary();
        StringBuilder message =
                new StringBuilder("chore(graph): v" + entry.version() + " (" + counts(summary, Summary.Part.NODES)
                        + " nodes, " + counts(summary, Summary.Part.EDGES) + " edges)\n\n");
        if (!entry.byline().message().isEmpty()) {
            message.append(entry.byline().message().replace('\0', ' ')).append("\n\n");
        }
        message.append(PREFIX + "Version: ").append(entry.version()).append('\n');
        if (entry.standing().activeVersion() != entry.version()) {
            message.append(PREFIX + "Active: ")
                    .append(entry.standing().activeVersion())
                    .append('\n');
        } else if (before.activeVersion() != entry.previous()) {
            message.append(PREFIX + "Was-Active: " + before.activeVersion() + "\n");
        }
        if (before.deleted()) {
            message.append(PREFIX + "Was-Deleted: true\n");
        }
        Optional.ofNullable(entry.standing().forkedFrom())
                .ifPresent(
                        base -> message.append(PREFIX + "Forked-From: " + base.graph() + "@" + base.version() + "\n"));
        Optional.ofNullable(entry.mergedFrom())
                .ifPresent(source ->
                        message.append(PREFIX + "Merged-From: " + source.graph() + "@" + source.version() + "\n"));
        Optional.ofNullable(entry.byline().receipt())
                .ifPresent(receipt -> message.append(PREFIX + "Receipt: " + inAscii(receipt.toJson()) + "\n"));
        return message.toString();
    }

    /** JSON with all else escaped, since some other characters end a line. */
    private static String inAscii(JsonNode json) {
        return json.toString()
                .chars()
                .mapToObj(c -> c < 127 ? Character.toString(c) : "\\u%04x".formatted(c))
                .collect(Collectors.joining());
    }

    private static String counts(Summary summary, Summary.Part part) {
        return "+" + summary.ids(part, Summary.Effect.ADDED).count() + "/-"
                + summary.ids(part, Summary.Effect.REMOVED).count();
    }

    static CommitMessage read(RevCommit commit) {
        String whole = commit.getFullMessage().strip();
        int last = whole.lastIndexOf("\n\n");
        PersonIdent committer = commit.getCommitterIdent();
        if (committer == null || !committer.getName().equals(COMMITTER) || !whole.startsWith("\n\n" + PREFIX, last)) {
            return new CommitMessage(whole, Map.of());
        }
        Map<String, String> trailers = new HashMap<>();
        Pattern.compile("(?m)^" + PREFIX + "([\\w-]+): (.*)$")
                .matcher(whole.substring(last))
                .results()
                .forEach(line -> trailers.put(line.group(1), line.group(2)));
        return new CommitMessage(whole.substring(whole.indexOf("\n\n"), last).strip(), trailers);
    }

    /** The version that Graphkeep made the commit as, if it made it. */
    OptionalLong version() {
        return number("Version");
    }

    private OptionalLong number(String trailer) {
        String text = trailers.getOrDefault(trailer, "");
        return text.matches("\\d{1,15}") ? OptionalLong.of(Long.parseLong(text)) : OptionalLong.empty();
    }

    /** Whether Graphkeep made the commit as this very version, so that the numbers in its trailers hold here too. */
    boolean made(long version) {
        return version().equals(OptionalLong.of(version));
    }

    /** Whether Graphkeep made the commit, and nobody has amended, rebased or picked it since. */
    boolean isOriginal() {
        return version().isPresent();
    }

    /** Whether it was saved as a draft. A commit that was made from others has their trailers in its text. */
    boolean isDraft() {
        return isOriginal() ? active().isPresent() : SAYS_DRAFT.matcher(text).find();
    }

    /** For a draft, the version that stayed active. */
    OptionalLong active() {
        return number("Active");
    }

    /** For a save that became active, the version that it took over from, unless that was the one before it. */
    OptionalLong wasActive() {
        return number("Was-Active");
    }

    /** Whether the save brought a deleted graph back. */
    boolean wasDeleted() {
        return trailers.containsKey("Was-Deleted");
    }

    @Nullable
    VersionRef forkedFrom() {
        return reference("Forked-From");
    }

    @Nullable
    VersionRef mergedFrom() {
        return reference("Merged-From");
    }

    @Nullable
    Receipt receipt() {
        try {
            return trailers.containsKey("Receipt")
                    ? Receipt.read(Syntax.JSON.read(trailers.get("Receipt").getBytes(UTF_8)))
                    : null;
        } catch (DocumentException | TooLargeException e) {
            return null;
        }
    }

    private @Nullable VersionRef reference(String trailer) {
        Matcher parts = Pattern.compile("(.+)@(\\d{1,15})").matcher(trailers.getOrDefault(trailer, ""));
        return parts.matches() && GraphKey.isName(parts.group(1))
                ? new VersionRef(parts.group(1), Long.parseLong(parts.group(2)))
                : null;
    }
}
