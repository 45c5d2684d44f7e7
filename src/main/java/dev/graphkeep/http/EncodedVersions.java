package dev.graphkeep.http;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.graphkeep.history.Snapshot;
import jakarta.ws.rs.core.StreamingOutput;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps the bytes of each form that a version has been sent in, while it is in memory and the heap has room. */
final class EncodedVersions {
    private static final Cache<Snapshot, Map<String, byte[]>> KEPT = Caffeine.newBuilder()
            .executor(Runnable::run)
            .weakKeys()
            .softValues()
            .build();

    private EncodedVersions() {}

    /** The bytes are shared: do not modify them. Of readers that ask at once, one encodes and the others wait. */
    static byte[] of(Snapshot snapshot, String form, StreamingOutput content) {
        return KEPT.get(snapshot, any -> new ConcurrentHashMap<>()).computeIfAbsent(form, any -> {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            try {
                content.write(bytes);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            return bytes.toByteArray();
        });
    }
}
