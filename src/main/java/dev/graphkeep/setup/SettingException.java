package dev.graphkeep.setup;

/** A setting has a value that cannot be used. The message names it. */
public final class SettingException extends RuntimeException {
    public SettingException(String message) {
        super(message);
    }
}
