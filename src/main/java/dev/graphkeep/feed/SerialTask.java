package dev.graphkeep.feed;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;

/** Work that runs on an executor, never twice at once, and at least once after each request. */
public final class SerialTask {
    private final Executor executor;
    private final Runnable work;
    private final AtomicInteger requests = new AtomicInteger();

    public SerialTask(Executor executor, Runnable work) {
        this.executor = executor;
        this.work = work;
    }

    public void request() {
        if (requests.getAndIncrement() == 0) {
            executor.execute(this::run);
        }
    }

    private void run() {
        int answered = requests.get();
        try {
            work.run();
        } finally {
            if (requests.addAndGet(-answered) > 0) {
                executor.execute(this::run);
            }
        }
    }
}
