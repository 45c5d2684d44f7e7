package dev.graphkeep.setup;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Runs tasks on a few of another executor's threads, so that a burst queues and does not take a thread for each task. */
final class Workers implements Executor {
    private static final Logger LOG = Logger.getLogger(Workers.class.getName());

    private final Executor threads;
    private final Semaphore free;
    private final Queue<Runnable> queue = new ConcurrentLinkedQueue<>();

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
        if (!queue.isEmpty() && free.tryAcquire()) {
            try {
                threads.execute(this::drain);
            } catch (RejectedExecutionException | IllegalStateException | OutOfMemoryError e) {
                free.release();
                LOG.log(Level.FINE, "The executor is starting or stopping", e);
            }
        }
    }

    private void drain() {
        try {
            for (Runnable task = queue.poll(); task != null; task = queue.poll()) {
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
