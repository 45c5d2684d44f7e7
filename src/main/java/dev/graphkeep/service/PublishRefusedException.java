package dev.graphkeep.service;

/** Someone who may only save drafts asked for something that would change what engines run. */
public final class PublishRefusedException extends RuntimeException {
    PublishRefusedException(String what) {
        super("This would " + what
                + ", which needs the role graph-writer; graph-drafter may only save drafts. Nothing was changed");
    }
}
