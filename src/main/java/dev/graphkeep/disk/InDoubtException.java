package dev.graphkeep.disk;

import java.io.IOException;

/** A write failed and so did taking it back, so it may or may not be found later. */
public final class InDoubtException extends IOException {
    public InDoubtException(IOException cause) {
        super(Disk.describe(cause), cause);
    }
}
