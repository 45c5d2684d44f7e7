package dev.graphkeep.bench;

import dev.graphkeep.testing.Folders;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Locale;

/** Prints each result as a row of a Markdown table, and adds it to {@code target/bench.md}. A miss fails nothing. */
final class Report {
    private static final Path FILE = Path.of("target", "bench.md");

    static {
        Folders.write(FILE, "| work | Graphkeep | compared with | ratio | target |\n| --- | --- | --- | --- | --- |\n");
    }

    private Report() {}

    static void figure(String work, Object figure) {
        row("| %s | %s | | | |", work, figure);
    }

    static void compare(String work, Timings ours, String peer, Timings theirs, double most) {
        atMost(work, ours, peer + ": " + theirs, ours.median() / theirs.median(), most);
    }

    static void atMost(String work, Object ours, String theirs, double ratio, double most) {
        row("| %s | %s | %s | %.2f | at most %.2f: %s |", work, ours, theirs, ratio, most, verdict(ratio <= most));
    }

    static void atLeast(String work, Object ours, String theirs, double ratio, double least) {
        row("| %s | %s | %s | %.2f | at least %.2f: %s |", work, ours, theirs, ratio, least, verdict(ratio >= least));
    }

    static String rate(double perSecond) {
        return String.format(Locale.ROOT, "%,.0f a second", perSecond);
    }

    static String size(long bytes) {
        return String.format(Locale.ROOT, "%.1f MB", bytes / 1e6);
    }

    private static String verdict(boolean met) {
        return met ? "met" : "**missed**";
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static void row(String format, Object... values) {
        String row = String.format(Locale.ROOT, format, values);
        System.out.println(row);
        Folders.io(() -> Files.writeString(FILE, row + "\n", StandardOpenOption.APPEND));
    }
}
