package dev.graphkeep.transfer;

/** A copy or a migration was refused, or did not come out right. The message says which, and what to do. */
public final class TransferException extends RuntimeException {
    TransferException(String message) {
        super(message);
    }
}
