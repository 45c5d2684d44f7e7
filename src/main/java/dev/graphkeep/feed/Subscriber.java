package dev.graphkeep.feed;

import java.io.IOException;

/** The far end of a subscription. It is called by one thread at a time, and must never block. */
public interface Subscriber {
    /** Whether all that was sent has gone out. After a no, the subscriber calls {@link Subscription#resume} when it may have. */
    boolean isReady() throws IOException;

    void send(Update update) throws IOException;

    /** Sends something that says only that the stream is alive. */
    void heartbeat() throws IOException;

    void close();
}
