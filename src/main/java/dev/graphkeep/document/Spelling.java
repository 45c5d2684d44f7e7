package dev.graphkeep.document;

import java.util.Locale;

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
