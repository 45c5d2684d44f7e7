package dev.graphkeep.document;

/** Input passed a size limit. The message names the limit and the setting that raises it. */
public final class TooLargeException extends RuntimeException {
    public TooLargeException(String message) {
        super(message);
    }
}
