package dev.graphkeep.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.stream.Stream;
import org.eclipse.jgit.diff.RawText;
import org.eclipse.jgit.diff.RawTextComparator;
import org.eclipse.jgit.merge.MergeAlgorithm;
import org.eclipse.jgit.merge.MergeFormatter;
import org.eclipse.jgit.merge.MergeResult;

/** Git's own merge by lines. */
public final class LineMerge {
    private LineMerge() {}

    /** Writes the result, with markers if need be, and returns whether it is free of conflicts. */
    public static boolean write(byte[] base, byte[] ours, byte[] theirs, OutputStream out) throws IOException {
        if (Stream.of(base, ours, theirs).anyMatch(RawText::isBinary)) {
            out.write(ours);
            return false;
        }
        MergeResult<RawText> result = new MergeAlgorithm()
                .merge(RawTextComparator.DEFAULT, new RawText(base), new RawText(ours), new RawText(theirs));
        new MergeFormatter().formatMerge(out, result, List.of("base", "ours", "theirs"), UTF_8);
        return !result.containsConflicts();
    }
}
