package dev.graphkeep.document;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.io.StringReader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Decodes text as editors and shells save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. */
public final class Text {
    private static final int QUOTED_LENGTH = 200;
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");

    private Text() {}

    /** Decodes a small file whole. Bytes that are not valid in its encoding are refused with their position. */
    public static String decode(byte[] bytes) {
        StringWriter text = new StringWriter();
        try {
            reader(bytes).transferTo(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    /** A user's text, made fit for a message or a log: in quotes, on one line, and of bounded length. */
    public static String quote(String text) {
        return Escapes.quoted(text.length() > QUOTED_LENGTH ? text.substring(0, QUOTED_LENGTH) + "..." : text, true);
    }

    /** The first few sentences of a list, and how many more there are. */
    public static String abridge(List<String> sentences, int most) {
        return String.join("; ", sentences.subList(0, Math.min(most, sentences.size())))
                + (sentences.size() > most ? "; and " + (sentences.size() - most) + " more" : "");
    }

    /** The text with each control character replaced by a space, so that it cannot forge a line. */
    public static String oneLine(String text) {
        return CONTROL.matcher(text).replaceAll(" ");
    }

    /** The text with any half of a surrogate pair replaced. Values may hold those, but JSON parsers refuse them in keys. */
    public static String asKey(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i))) {
                return new String(text.getBytes(UTF_8), UTF_8);
            }
        }
        return text;
    }

    /** The common case: a small text in valid UTF-8 with no mark. The JDK's quick decoder shows any failure as U+FFFD. */
    static Optional<String> plainUtf8(byte[] bytes) {
        return bytes.length > 1 && bytes.length <= 1 << 20 && bytes[0] > 0 && bytes[1] != 0
                ? Optional.of(new String(bytes, UTF_8)).filter(text -> text.indexOf(0xFFFD) < 0)
                : Optional.empty();
    }

    static Reader reader(byte[] bytes) throws IOException {
        Optional<String> plain = plainUtf8(bytes);
        return plain.isPresent() ? new StringReader(plain.get()) : reader(new ByteArrayInputStream(bytes));
    }

    static Reader reader(InputStream bytes) throws IOException {
        PushbackInputStream in = new PushbackInputStream(bytes, 4);
        byte[] start = in.readNBytes(4);
        in.unread(start);
        return new StrictReader(in, encodingOf(HexFormat.of().formatHex(start)));
    }

    /** Without a mark, the zero bytes of a leading ASCII character give the encoding away (YAML 1.2, section 5.2). */
    private static Charset encodingOf(String start) {
        if (start.matches("0000feff|000000(?!00)..")) {
            return Charset.forName("UTF-32BE");
        }
        if (start.matches("fffe0000|(?!00)..000000")) {
            return Charset.forName("UTF-32LE");
        }
        if (start.matches("(feff|00(?!00)..).*")) {
            return UTF_16BE;
        }
        return start.matches("(fffe|(?!00)..00).*") ? UTF_16LE : UTF_8;
    }
}
