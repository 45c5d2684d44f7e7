package dev.graphkeep.find;

/** A Bloom filter of each run of five characters in some texts. It can say that a text is not among them. */
final class TextSieve {
    private static final int RUN = 5;

    /** Every character of every graph goes through this, so it is a table. */
    private static final char[] FOLDED = new char[Character.MAX_VALUE + 1];

    static {
        for (int c = 0; c < FOLDED.length; c++) {
            FOLDED[c] = Character.toLowerCase(Character.toUpperCase((char) c));
        }
    }

    private final long[] words;

    /** For texts of about so many characters, for each of which it takes one to two bits. */
    TextSieve(long characters) {
        this.words = new long[Integer.highestOneBit((int) Math.min(Math.max(characters, 512), 1 << 26)) / 32];
    }

    /** A text in lower case. Unlike {@link String#toLowerCase}, it leaves each character at its index. */
    static String folded(String text) {
        char[] characters = text.toCharArray();
        for (int i = 0; i < characters.length; i++) {
            characters[i] = FOLDED[characters[i]];
        }
        return new String(characters);
    }

    void add(String text) {
        long run = 0;
        for (int i = 0; i < text.length(); i++) {
            run = next(run, text.charAt(i));
            int bit = bitOf(run);
            words[bit >>> 6] |= 1L << bit;
        }
    }

    boolean mayHave(String text) {
        long run = 0;
        for (int i = 0; i < text.length(); i++) {
            run = next(run, text.charAt(i));
            int bit = bitOf(run);
            if (i >= RUN - 1 && (words[bit >>> 6] & (1L << bit)) == 0) {
                return false;
            }
        }
        return true;
    }

    /** Twelve bits of each of the last five characters. */
    private static long next(long run, char character) {
        return ((run << 12) | (character & 0xFFF)) & ((1L << (12 * RUN)) - 1);
    }

    private int bitOf(long run) {
        return (int) ((run * 0x9E3779B97F4A7C15L) >>> 36) & (words.length * 64 - 1);
    }

    int bytes() {
        return words.length * 8;
    }
}
