package dev.graphkeep.service;

import dev.graphkeep.document.Text;

/** A tag names another version, and the request did not ask to move it. Nothing was changed. */
public final class TagExistsException extends RuntimeException {
    TagExistsException(String name, long version) {
        super("The tag " + Text.quote(name) + " names version " + version + "; add force=true to move it");
    }
}
