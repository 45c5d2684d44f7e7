package dev.graphkeep.setup;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Runs tasks on a few of another executor's threads, so that a burst queues and does not take a thread for each task. */
final class Workers implements Executor {
    private static final Logger LOG = Logger.getLogger(Workers.class.getName());

    /** Payara searches every library each time that its executor is given a task, so a thread waits this long for more. */
    private static final long LINGER_MILLIS = 200;

    private final Executor threads;
    private final Semaphore free;
    private final BlockingQueue<Runnable> queue = new LinkedBlockingQueue<>();
    private final AtomicInteger lingering = new AtomicInteger();

    Workers(Executor threads, int most) {
        this.threads = threads;
        this.free = new Semaphore(most);
    }

    @Override
    public void execute(Runnable task) {
        queue.add(task);
        startIfNeeded();
    }

    /** Also the way back from a refusal by the executor, which leaves tasks waiting. */
    void startIfNeeded() {
        if (queue.size() > lingering.get() && free.tryAcquire()) {
            try {
                Thread starter = Thread.currentThread();
                threads.execute(() -> drain(!Thread.currentThread().equals(starter)));
            } catch (RejectedExecutionException | IllegalStateException e) {
                free.release();
                LOG.log(Level.FINE, "The executor is starting or stopping", e);
            }
        }
    }

    private @Nullable Runnable next(boolean mayLinger) {
        lingering.incrementAndGet();
        try {
            return queue.poll(mayLinger ? LINGER_MILLIS : 0, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return queue.poll();
        } finally {
            lingering.decrementAndGet();
        }
    }

    /** An executor that runs its tasks on the caller's thread must not keep it. */
    private void drain(boolean mayLinger) {
        try {
            for (Runnable task = next(mayLinger); task != null; task = next(mayLinger)) {
                // Another task may have counted on this thread while it was taking this one.
                startIfNeeded();
                task.run();
            }
        } catch (RuntimeException e) {
            LOG.log(Level.WARNING, "Background work failed", e);
        } finally {
            free.release();
            startIfNeeded();
        }
    }
}
