package dev.graphkeep.oidc;

/** The provider's keys are needed, and cannot be had. */
public final class ProviderUnavailableException extends RuntimeException {
    ProviderUnavailableException(String reason) {
        super("The identity provider cannot be asked for its keys: " + reason, null, false, false);
    }
}
