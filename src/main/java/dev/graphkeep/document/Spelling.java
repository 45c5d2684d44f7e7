package dev.graphkeep.document;

import java.util.Locale;
import java.util.stream.IntStream;

/** Tells a slip in a name from a name that is meant for someone else. */
public final class Spelling {
    private Spelling() {}

    /** Whether a name differs from a known one only by case, punctuation, a typing error, or being its first word. */
    public static boolean isSlipFor(String given, String known) {
        // An address that was escaped for HTML has "&amp;" between its parameters.
        String typed = given.toLowerCase(Locale.ROOT).replaceFirst("^amp;", "").replaceAll("[^\\p{L}\\p{N}]", "");
        int allowed = known.length() >= 8 ? 2 : known.length() >= 5 ? 1 : 0;
        return typed.equals(known.replaceFirst("[A-Z].*", ""))
                || isWithin(allowed, typed, known.toLowerCase(Locale.ROOT));
    }

    /** How many added, dropped or changed letters make one text from the other. */
    public static int distance(String a, String b) {
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.length(); j++) {
                int best = Math.min(
                        diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1), 1 + Math.min(row[j], row[j - 1]));
                diagonal = row[j];
                row[j] = best;
            }
        }
        return row[b.length()];
    }

    /** Whether so many added, dropped, changed or swapped letters make one text from the other. */
    private static boolean isWithin(int edits, String a, String b) {
        if (edits < 0 || Math.abs(a.length() - b.length()) > edits) {
            return false;
        }
        if (a.isEmpty() || b.isEmpty()) {
            return true;
        }
        if (a.charAt(0) == b.charAt(0)) {
            return isWithin(edits, a.substring(1), b.substring(1));
        }
        boolean swapped = a.length() > 1 && b.length() > 1 && a.charAt(0) == b.charAt(1) && a.charAt(1) == b.charAt(0);
        return isWithin(edits - 1, a.substring(1), b.substring(1))
                || isWithin(edits - 1, a.substring(1), b)
                || isWithin(edits - 1, a, b.substring(1))
                || (swapped && isWithin(edits - 1, a.substring(2), b.substring(2)));
    }
}
