package dev.graphkeep.flowfile.diff;

import dev.graphkeep.document.Sequences;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.eclipse.jgit.diff.Edit;

/** The lines in which two texts differ, as {@code diff -u} shows them. */
public final class LineDiff {
    private static final int CONTEXT = 2;
    private static final Pattern HIDDEN =
            Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}\\u202a-\\u202e\\u2066-\\u2069&&[^\\t]]");

    private LineDiff() {}

    /** Each line starts with {@code -}, {@code +} or a space, or is the {@code @@} line that starts a part. */
    public static List<String> between(String before, String after) {
        List<String> was = split(before);
        List<String> is = split(after);
        List<Edit> edits = Sequences.edits(was, is);
        List<String> lines = new ArrayList<>();
        int done = 0;
        for (int i = 0; i < edits.size(); i++) {
            Edit edit = edits.get(i);
            int start = Math.max(done, edit.getBeginA() - CONTEXT);
            if (start > done) {
                lines.add("@@ line " + (edit.getBeginB() - edit.getBeginA() + start + 1) + " @@");
            }
            done = Math.min(
                    edit.getEndA() + CONTEXT,
                    i + 1 < edits.size() ? edits.get(i + 1).getBeginA() : was.size());
            was.subList(start, edit.getBeginA()).forEach(line -> lines.add(" " + line));
            was.subList(edit.getBeginA(), edit.getEndA()).forEach(line -> lines.add("-" + line));
            is.subList(edit.getBeginB(), edit.getEndB()).forEach(line -> lines.add("+" + line));
            was.subList(edit.getEndA(), done).forEach(line -> lines.add(" " + line));
        }
        return lines.stream().map(LineDiff::visible).toList();
    }

    private static List<String> split(String text) {
        return text.isEmpty() ? List.of() : List.of(text.split("\n", -1));
    }

    /** The text with each character that could steer a terminal, or hide or reorder text, spelled out. */
    static String visible(String text) {
        return HIDDEN.matcher(text)
                .replaceAll(hidden -> "<U+%04X>".formatted((int) hidden.group().charAt(0)));
    }
}
