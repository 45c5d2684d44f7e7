package dev.graphkeep.store;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/** The time by which a request must have all of its locks. */
public record Deadline(Duration allowed, long endNanos) {
    public static Deadline in(Duration allowed) {
        return new Deadline(allowed, System.nanoTime() + allowed.toNanos());
    }

    public long remainingNanos() {
        return Math.max(0, endNanos - System.nanoTime());
    }

    /** Throws {@link StoreException.LockTimeout} if the time is up, naming {@code what} was waited for. */
    public void check(String what) {
        if (remainingNanos() == 0 || Thread.currentThread().isInterrupted()) {
            throw timeout(what);
        }
    }

    /** Waits a moment before another try, or throws if the time is up. The jitter keeps rivals out of step. */
    public void pause(String what) {
        check(what);
        LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(200_000, 2_000_000));
    }

    /** Does some work under a lock, or throws if the lock cannot be had in time. */
    public <T> T locking(ReentrantLock lock, String what, Supplier<T> work) {
        try {
            if (!lock.tryLock(remainingNanos(), TimeUnit.NANOSECONDS)) {
                throw timeout(what);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw timeout(what);
        }
        try {
            return work.get();
        } finally {
            lock.unlock();
        }
    }

    /** Takes a permit, or throws if none can be had in time. */
    public void acquire(Semaphore permits, String what) {
        try {
            if (!permits.tryAcquire(remainingNanos(), TimeUnit.NANOSECONDS)) {
                throw timeout(what);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw timeout(what);
        }
    }

    private StoreException timeout(String what) {
        return new StoreException.LockTimeout(
                "Gave up after " + allowed.toMillis() + " ms (GRAPH_LOCK_TIMEOUT_MS) waiting for " + what);
    }
}
