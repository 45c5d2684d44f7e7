package dev.graphkeep.journal;

/** A graph cannot be rebuilt as asked. Nothing was changed. */
public final class RestoreException extends RuntimeException {
    public RestoreException(String message) {
        super(message);
    }

    public static RestoreException inTheMiddle(String damage) {
        return new RestoreException(
                "Nothing was restored, because " + damage + ". To go on without it, set torn to skip (--torn skip)");
    }
}
