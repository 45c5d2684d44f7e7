package dev.graphkeep.cli;

/** A command cannot do what it was asked. The message is its last line of output. */
final class CommandFailed extends RuntimeException {
    CommandFailed(String message) {
        super(message);
    }
}
