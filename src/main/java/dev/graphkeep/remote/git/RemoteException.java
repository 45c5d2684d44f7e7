package dev.graphkeep.remote.git;

/** A remote cannot be reached or used. The message holds no credential, and there is no cause that might. */
public final class RemoteException extends RuntimeException {
    public RemoteException(String message) {
        super(message);
    }
}
