package dev.graphkeep.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.graphkeep.feed.Subscriber;
import dev.graphkeep.feed.Subscription;
import dev.graphkeep.feed.Update;
import dev.graphkeep.history.Position;
import dev.graphkeep.http.Caller;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Function;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Writes server-sent events with the servlet API's non-blocking output. */
final class EventStream implements Subscriber, WriteListener, AsyncListener {
    private static final Logger LOG = Logger.getLogger(EventStream.class.getName());
    private static final int CHUNK = 1 << 15;

    private final AsyncContext context;
    private final ServletOutputStream out;
    private final Queue<ByteBuffer> unwritten = new ArrayDeque<>();
    private volatile @Nullable Subscription subscription;
    private volatile boolean writable;
    private volatile boolean over;
    private final Instant expiry;
    private boolean unflushed;

    private EventStream(AsyncContext context, ServletOutputStream out, Instant expiry) {
        this.expiry = expiry;
        this.context = context;
        this.out = out;
    }

    static void open(
            HttpServletRequest request,
            HttpServletResponse response,
            Position start,
            Function<Subscriber, Subscription> subscribe)
            throws IOException {
        response.setContentType("text/event-stream;charset=UTF-8");
        response.setHeader("X-Accel-Buffering", "no");
        AsyncContext context = request.startAsync();
        context.setTimeout(0);
        EventStream stream = new EventStream(
                context, response.getOutputStream(), Caller.of(request).expiry());

        stream.out.write((": following from " + start + "\n\n").getBytes(UTF_8));
        // Twice, because Open Liberty ignores the first flush of a response.
        stream.out.flush();
        stream.out.flush();
        stream.subscription = subscribe.apply(stream);
        context.addListener(stream);
        stream.out.setWriteListener(stream);
    }

    private void queue(String text) {
        unwritten.add(ByteBuffer.wrap(text.getBytes(UTF_8)));
    }

    @Override
    public void send(Update update) {
        queue((update.position() == null ? "" : "id: " + update.position() + "\n") + "event: " + update.type()
                + "\ndata: ");
        unwritten.add(update.data().duplicate());
        queue("\n\n");
    }

    @Override
    public void heartbeat() {
        queue(": heartbeat\n\n");
    }

    /** A server reuses its response objects once a request is over, so nothing may be written after that. */
    @Override
    public boolean isReady() throws IOException {
        if (Instant.now().isAfter(expiry)) {
            throw new IOException("The subscriber's token has expired");
        }
        while (writable && !over && out.isReady()) {
            ByteBuffer next = unwritten.peek();
            if (next != null) {
                int length = Math.min(CHUNK, next.remaining());
                out.write(next.array(), next.arrayOffset() + next.position(), length);
                unflushed = true;
                if (!next.position(next.position() + length).hasRemaining()) {
                    unwritten.remove();
                }
            } else if (unflushed) {
                unflushed = false;
                out.flush();
            } else {
                return true;
            }
        }
        return false;
    }

    @Override
    public void close() {
        try {
            if (!over) {
                over = true;
                context.complete();
            }
        } catch (RuntimeException e) {
            LOG.log(Level.FINE, "The server has ended the stream already", e);
        }
    }

    @Override
    public void onWritePossible() {
        writable = true;
        requireNonNull(subscription).resume();
    }

    @Override
    public void onError(Throwable cause) {
        requireNonNull(subscription).cancel();
    }

    @Override
    public void onError(AsyncEvent event) {
        requireNonNull(subscription).cancel();
    }

    @Override
    public void onTimeout(AsyncEvent event) {
        requireNonNull(subscription).cancel();
    }

    @Override
    public void onComplete(AsyncEvent event) {
        over = true;
        requireNonNull(subscription).cancel();
    }

    @Override
    public void onStartAsync(AsyncEvent event) {}
}
