package dev.graphkeep.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.service.Base;
import java.time.Instant;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Entity tags: {@code "<version>-<graph>-<time>"}, and after redactions {@code -r<count>}. They depend on nothing but
 * the version, so they outlive restarts.
 */
final class EntityTags {
    private static final Pattern TAG = Pattern.compile(
            "(?:W/)?\"?(\\d{1,15})(?:-([0-9a-f]{12})-(-?[0-9a-z]{1,11})(?:-r(\\d{1,9}))?(?:-\\w+)*)?\"?");

    private EntityTags() {}

    static String of(GraphKey key, Snapshot snapshot, Syntax syntax) {
        return "\"" + snapshot.version() + "-" + graphPart(key) + "-"
                + Long.toString(snapshot.updatedAt().toEpochMilli(), 36)
                + (snapshot.redactions() == 0 ? "" : "-r" + snapshot.redactions())
                + (syntax == Syntax.YAML ? "-yaml\"" : "\"");
    }

    private static String graphPart(GraphKey key) {
        return Sha256.of(key.toString().getBytes(UTF_8)).substring(0, 12);
    }

    /** Whether an {@code If-None-Match} header lists the tag. */
    static boolean lists(String header, String tag) {
        return header.strip().equals("*") || header.contains(tag);
    }

    /**
     * The version that an {@code If-Match} header carries: one of our tags, a bare number, or {@code *} for the head.
     */
    static Base base(GraphKey key, String header) {
        if (header.strip().equals("*")) {
            return Base.HEAD;
        }
        Matcher tag = TAG.matcher(header.strip());
        if (!tag.matches()) {
            throw new DocumentException(
                    "If-Match must hold one ETag of this graph, or a version number, but holds " + Text.quote(header));
        }
        long version = Long.parseLong(tag.group(1));
        if (tag.group(2) == null) {
            return Base.version(version);
        }
        return tag.group(2).equals(graphPart(key))
                ? new Base.Exact(
                        version,
                        Instant.ofEpochMilli(Long.parseLong(tag.group(3), 36)),
                        tag.group(4) == null ? 0 : Long.parseLong(tag.group(4)))
                : new Base.Foreign();
    }
}
