package dev.graphkeep.disk;

import java.io.IOException;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * Does several jobs on the disk side by side, since a disk makes a few syncs in little more than the time of one. The
 * caller does whatever no helper has started, so a busy executor costs only time.
 */
public final class Crew {
    private static final Logger LOG = Logger.getLogger(Crew.class.getName());
    private static final int HELPERS = 4;

    private final Executor helpers;

    public Crew(Executor helpers) {
        this.helpers = helpers;
    }

    /** One job, which needs no other. */
    public interface Job {
        void run() throws IOException;
    }

    /** Does every job. It returns, or throws the first failure, only once none is under way. */
    public void run(List<Job> jobs) throws IOException {
        Queue<Job> left = new ConcurrentLinkedQueue<>(jobs);
        Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
        Semaphore done = new Semaphore(0);
        Runnable work = () -> {
            for (Job job = left.poll(); job != null; job = left.poll()) {
                try {
                    job.run();
                } catch (IOException | RuntimeException | Error e) {
                    failures.add(e);
                } finally {
                    done.release();
                }
            }
        };
        callHelpers(Math.min(HELPERS, jobs.size() - 1), work);
        work.run();
        done.acquireUninterruptibly(jobs.size());
        Throwable failure = failures.poll();
        if (failure != null) {
            throw failure instanceof IOException e ? e : new IOException(failure.toString(), failure);
        }
    }

    private void callHelpers(int count, Runnable work) {
        try {
            for (int i = 0; i < count; i++) {
                helpers.execute(work);
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            LOG.log(Level.FINE, "The caller does without helpers", e);
        }
    }
}
