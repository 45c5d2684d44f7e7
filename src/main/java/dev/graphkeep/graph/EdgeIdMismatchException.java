package dev.graphkeep.graph;

/** An edge carries an id that its ends and handles do not give. Clients depend on the exact message. */
public final class EdgeIdMismatchException extends RuntimeException {
    EdgeIdMismatchException(String expected, String given) {
        super("Edge id mismatch: expected " + expected + " got " + given);
    }
}
