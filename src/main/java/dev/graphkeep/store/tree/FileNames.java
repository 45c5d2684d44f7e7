package dev.graphkeep.store.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.disk.Sha256;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Turns ids into file names that are safe on Linux, macOS and Windows, and back. */
public final class FileNames {
    private static final int LONGEST = 200;
    private static final int HASH_LENGTH = 16;

    /** Never produced by the encoding, so a hashed name cannot be another id's plain one. */
    private static final char BEFORE_HASH = '+';

    private static final Pattern RESERVED_ON_WINDOWS =
            Pattern.compile("(?i)(con|prn|aux|nul|com\\d|lpt\\d)(\\..*)?|.*\\*.*");

    private FileNames() {}

    /** The name for an id: its {@code encodeURIComponent}, unless that is unsafe or {@code taken}. */
    public static String nameFor(String id, String extension, Predicate<String> taken) {
        String encoded = encode(id);
        boolean safe = encoded.length() + extension.length() <= LONGEST
                && !encoded.startsWith(".")
                && !RESERVED_ON_WINDOWS.matcher(encoded).matches()
                && UTF_8.newEncoder().canEncode(id);
        String name = safe ? encoded + extension : hashed(id, encoded, extension, 0);
        for (int attempt = 0; taken.test(name); attempt++) {
            name = hashed(id, encoded, extension, attempt);
        }
        return name;
    }

    private static String hashed(String id, String encoded, String extension, int attempt) {
        // Hashing the UTF-16 units keeps apart ids that differ only in a lone surrogate.
        ByteBuffer units = ByteBuffer.allocate(id.length() * 2 + 4).putInt(attempt);
        units.asCharBuffer().put(id);
        String readable = encoded.replace(".", "%2E").replace("*", "%2A");
        return readable.substring(0, Math.min(readable.length(), 100)).replaceFirst("%.?$", "")
                + BEFORE_HASH
                + Sha256.of(units.array()).substring(0, HASH_LENGTH)
                + extension;
    }

    /** JavaScript's {@code encodeURIComponent}. */
    public static String encode(String id) {
        StringBuilder name = new StringBuilder();
        for (byte b : id.getBytes(UTF_8)) {
            if (b > 0 && (Character.isLetterOrDigit(b) || "-_.!~*'()".indexOf(b) >= 0)) {
                name.append((char) b);
            } else {
                name.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
            }
        }
        return name.toString();
    }

    /** The id that a file's name gives. A hashed name gives none, and a name that no encoding made stands for itself. */
    public static Optional<String> idOf(String name) {
        String stem = name.substring(0, Math.max(0, name.lastIndexOf('.')));
        if (stem.isEmpty() || stem.matches(".*\\+[0-9a-f]{" + HASH_LENGTH + "}")) {
            return Optional.empty();
        }
        try {
            return Optional.of(URLDecoder.decode(stem.replace("+", "%2B"), UTF_8));
        } catch (IllegalArgumentException e) {
            return Optional.of(stem);
        }
    }
}
