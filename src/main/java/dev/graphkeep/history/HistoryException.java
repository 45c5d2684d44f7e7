package dev.graphkeep.history;

/** Something that was asked of a graph's history cannot be had. */
public abstract sealed class HistoryException extends RuntimeException {
    private HistoryException(String message) {
        super(message);
    }

    /** There is no such graph, version or part. */
    public static final class NotFound extends HistoryException {
        public NotFound(String message) {
            super(message);
        }

        public static NotFound graph(GraphKey key) {
            return new NotFound("There is no graph \"" + key.id() + "\"");
        }

        public static NotFound version(long version) {
            return new NotFound("There is no version " + version);
        }
    }

    /** The version is older than any that is kept. */
    public static final class Pruned extends HistoryException {
        private final long oldest;

        public Pruned(long version, long oldest) {
            super("Version " + version + " is no longer kept; the next that is kept is " + oldest);
            this.oldest = oldest;
        }

        public long oldest() {
            return oldest;
        }
    }

    /** The version exists, but a file that it needs is damaged. */
    public static final class Unreadable extends HistoryException {
        private final String file;

        public Unreadable(long version, String file, String cause) {
            this("Version " + version + " cannot be read: " + file + ": " + cause, file);
        }

        private Unreadable(String message, String file) {
            super(message);
            this.file = file;
        }

        /** The same, with more said at the end of the message. */
        public Unreadable withAdvice(String advice) {
            return new Unreadable(getMessage() + advice, file);
        }

        /** The file, relative to the graph's folder. */
        public String file() {
            return file;
        }
    }
}
