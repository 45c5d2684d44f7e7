package dev.graphkeep.document;

/** A document is unreadable or has the wrong shape. The message names the cause and the place. */
public final class DocumentException extends RuntimeException {
    public DocumentException(String message) {
        super(message);
    }

    static DocumentException at(long line, long column, String cause) {
        return new DocumentException(cause + " at line " + line + ", column " + column);
    }
}
