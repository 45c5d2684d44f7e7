package dev.graphkeep.oidc;

/** A token fails a check, which the message names. */
public final class TokenRefusedException extends RuntimeException {
    TokenRefusedException(String message) {
        super(message, null, false, false);
    }
}
