package dev.graphkeep.service;

/** An {@code Idempotency-Key} came with another request than the first time. */
public final class KeyReusedException extends RuntimeException {
    KeyReusedException(long version) {
        super("This Idempotency-Key was used at version " + version
                + " for another request, so nothing was saved; give each write its own key");
    }
}
