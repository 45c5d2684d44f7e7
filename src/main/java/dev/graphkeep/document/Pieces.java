package dev.graphkeep.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.function.Consumer;

/** Gathers text, and hands it on as UTF-8 in pieces of bounded size. */
final class Pieces {
    private static final int SIZE = 1 << 16;

    private final StringBuilder text = new StringBuilder();
    private final Consumer<byte[]> sink;

    Pieces(Consumer<byte[]> sink) {
        this.sink = sink;
    }

    Pieces append(char c) {
        text.append(c);
        return this;
    }

    Pieces append(String more) {
        int start = 0;
        while (more.length() - start > SIZE) {
            int end = start + SIZE - (Character.isLowSurrogate(more.charAt(start + SIZE)) ? 1 : 0);
            text.append(more, start, end);
            flush();
            start = end;
        }
        text.append(start == 0 ? more : more.substring(start));
        if (text.length() > SIZE) {
            flush();
        }
        return this;
    }

    void flush() {
        sink.accept(text.toString().getBytes(UTF_8));
        text.setLength(0);
    }
}
