package dev.graphkeep.find;

import java.util.BitSet;
import java.util.stream.IntStream;

/** A Bloom filter of each run of five characters in some texts. It can say that a text is not among them. */
final class TextSieve {
    private static final int RUN = 5;

    private final BitSet bits;
    private final int mask;

    /** For texts of about so many characters, for each of which it takes one to two bits. */
    TextSieve(long characters) {
        int size = Integer.highestOneBit((int) Math.min(Math.max(characters, 512), 1 << 26)) << 1;
        this.bits = new BitSet(size);
        this.mask = size - 1;
    }

    /** A text in lower case. Unlike {@link String#toLowerCase}, it leaves each character at its index. */
    static String folded(String text) {
        char[] characters = text.toCharArray();
        for (int i = 0; i < characters.length; i++) {
            char c = characters[i];
            characters[i] = c < 'A' || (c >= 'a' && c < 128) ? c : Character.toLowerCase(Character.toUpperCase(c));
        }
        return new String(characters);
    }

    void add(String text) {
        for (int i = 0; i + RUN <= text.length(); i++) {
            bits.set(bitAt(text, i));
        }
    }

    boolean mayHave(String text) {
        return IntStream.rangeClosed(0, text.length() - RUN).allMatch(i -> bits.get(bitAt(text, i)));
    }

    private int bitAt(String text, int start) {
        long hash = 0;
        for (int i = start; i < start + RUN; i++) {
            hash = (hash << 12) ^ text.charAt(i);
        }
        return (int) ((hash * 0x9E3779B97F4A7C15L) >>> 36) & mask;
    }

    int bytes() {
        return bits.size() / 8;
    }
}
