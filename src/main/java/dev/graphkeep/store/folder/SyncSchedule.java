package dev.graphkeep.store.folder;

import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Decides when a graph's folder is due to be looked at, and to be synced. */
final class SyncSchedule {
    private static final long IDLE = TimeUnit.MILLISECONDS.toNanos(500);
    private static final long LONGEST_UNSETTLED = TimeUnit.SECONDS.toNanos(30);
    private static final long IN_USE = TimeUnit.SECONDS.toNanos(10);
    private static final long AFTER_FAILURE = TimeUnit.SECONDS.toNanos(1);
    private static final long LOG_EVERY = TimeUnit.MINUTES.toNanos(5);

    /** A file that never stops changing is taken as it is after this many looks. */
    private static final int MOST_LOOKS = 3;

    private volatile long lastUsed = System.nanoTime();
    private long lastWritten;
    private long firstWritten;
    private boolean unsettled;
    private boolean settleQueued;
    private long restUntil = System.nanoTime();
    private long nextLook = System.nanoTime();
    private long nextLog = System.nanoTime();
    private Map<String, Long> lastDifferences = Map.of();
    private int looks;

    void used() {
        lastUsed = System.nanoTime();
    }

    boolean isInUse() {
        return System.nanoTime() - lastUsed < IN_USE;
    }

    synchronized void written() {
        lastWritten = System.nanoTime();
        firstWritten = unsettled ? firstWritten : lastWritten;
        unsettled = true;
    }

    /** True once for each time that syncing falls due: on going idle, or after a long time without a pause. */
    synchronized boolean claimSettling() {
        long now = System.nanoTime();
        boolean due = unsettled
                && !settleQueued
                && now - restUntil >= 0
                && (now - lastWritten > IDLE || now - firstWritten > LONGEST_UNSETTLED);
        settleQueued |= due;
        return due;
    }

    synchronized boolean takeUnsettled() {
        boolean was = unsettled;
        unsettled = false;
        settleQueued = false;
        return was;
    }

    /** Puts off the next try. Returns whether the failure is worth a line in the log. */
    synchronized boolean failed() {
        long now = System.nanoTime();
        restUntil = now + AFTER_FAILURE;
        boolean log = now - nextLog >= 0;
        nextLog = log ? now + LOG_EVERY : nextLog;
        return log;
    }

    /** Nanoseconds since the folder became due for a look; negative until it is. */
    synchronized long overdue() {
        return System.nanoTime() - (restUntil - nextLook > 0 ? restUntil : nextLook);
    }

    /** A large tree is looked at less often, so that watching it takes a small share of one core. */
    synchronized void looked(long tookNanos) {
        nextLook = System.nanoTime() + (lastDifferences.isEmpty() ? 4 * tookNanos : 0);
    }

    /** Whether there are differences and they have stopped changing, so that an editor is done saving. */
    synchronized boolean isQuiet(Map<String, Long> differences) {
        looks = differences.isEmpty() ? 0 : looks + 1;
        boolean quiet = looks > 0 && (differences.equals(lastDifferences) || looks >= MOST_LOOKS);
        lastDifferences = quiet ? Map.of() : differences;
        looks = quiet ? 0 : looks;
        return quiet;
    }
}
