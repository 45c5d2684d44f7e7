package dev.graphkeep.history;

/** A text cannot be erased in this store or this graph. Nothing was changed, and the message never holds the text. */
public final class RedactionRefusedException extends RuntimeException {
    public RedactionRefusedException(String message) {
        super(message);
    }
}
