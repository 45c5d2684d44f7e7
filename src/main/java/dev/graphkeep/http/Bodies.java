package dev.graphkeep.http;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import dev.graphkeep.document.TooLargeException;
import dev.graphkeep.setup.Settings;
import dev.graphkeep.store.StoreException;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * Reads request bodies without ever running out of memory. A body is received first, to disk if it is large. It is
 * parsed only once the memory that it will take is free, so a burst of large ones queues.
 */
final class Bodies {
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

    private static final Set<String> ENCODINGS = Set.of("identity", "gzip", "x-gzip", "");

    private final Settings settings;
    private final int budgetKilobytes;
    private final Semaphore largeBodies;
    private final Semaphore smallBodies;

    /**
     * Small bodies have a share of {@code budgetBytes} to themselves, so ordinary saves never wait behind an upload.
     */
    Bodies(Settings settings, long budgetBytes) {
        int kilobytes = (int) Math.min(budgetBytes >> 10, Integer.MAX_VALUE);
        this.settings = settings;
        this.budgetKilobytes = kilobytes - kilobytes / 8;
        this.largeBodies = new Semaphore(budgetKilobytes, true);
        this.smallBodies = new Semaphore(kilobytes / 8);
    }

    <T> T read(HttpServletRequest request, boolean foreign, Function<JsonNode, T> work) {
        Syntax syntax = MediaTypes.ofBody(request.getContentType());
        try (Spool spool = receive(request)) {
            long cost = spool.cost(syntax, settings.aliasBytes());
            if (cost >> 10 > budgetKilobytes) {
                throw new TooLargeException("Reading this body would take about " + (cost >> 20)
                        + " MiB of memory, and this server can spare " + (budgetKilobytes >> 10)
                        + " MiB; give it a larger heap (-Xmx), or send the graph in parts with PATCH");
            }
            int kilobytes = (int) (cost >> 10);
            Semaphore budget = kilobytes <= budgetKilobytes / 32 ? smallBodies : largeBodies;
            reserve(budget, kilobytes);
            try {
                return work.apply(
                        foreign
                                ? spool.parseForeign(syntax, settings.readLimits())
                                : spool.parse(syntax, settings.readLimits()));
            } finally {
                budget.release(kilobytes);
            }
        } catch (IOException e) {
            throw new StoreException.Unavailable(
                    "The body could not be held in a temporary file: " + Disk.describe(e), e);
        }
    }

    private Spool receive(HttpServletRequest request) throws IOException {
        String encoding = requireNonNullElse(request.getHeader("Content-Encoding"), "identity")
                .strip()
                .toLowerCase(Locale.ROOT);
        if (!ENCODINGS.contains(encoding)) {
            throw HttpError.unsupportedMediaType(
                    "The Content-Encoding " + Text.quote(encoding) + " is not supported; use gzip, or none");
        }
        return Spool.receive(request.getInputStream(), request.getContentLengthLong(), settings.bodyBytes());
    }

    private static void reserve(Semaphore budget, int kilobytes) {
        try {
            if (budget.tryAcquire(kilobytes, LONGEST_WAIT.toSeconds(), TimeUnit.SECONDS)) {
                return;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw new StoreException.Unavailable("The server is busy with other large requests; try again shortly", null);
    }
}
