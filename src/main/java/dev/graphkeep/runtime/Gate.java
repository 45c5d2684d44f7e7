package dev.graphkeep.runtime;

import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.StoreException;
import jakarta.ejb.ConcurrentAccessTimeoutException;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.ApplicationScoped;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The way in for everything that writes: it runs work under the {@link StoreLock}, within a deadline. */
@ApplicationScoped
public class Gate {
    /** Not through CDI, whose proxy on Payara throws and catches an exception at every call. */
    @EJB
    private StoreLock lock;

    private volatile boolean closed;

    /** Runs a save beside other saves. */
    public <T> T saving(Deadline deadline, Supplier<T> work) {
        return through(lock::shared, deadline, work);
    }

    /** Runs work once the saves under way have finished, and keeps new ones waiting. */
    public <T> T exclusively(Deadline deadline, Supplier<T> work) {
        return through(lock::exclusive, deadline, work);
    }

    /** Waits for the saves under way, and refuses all later ones. */
    void close(Deadline deadline) {
        try {
            exclusively(deadline, () -> closed = true);
        } finally {
            closed = true;
        }
    }

    /** The outcome is carried past the container, which would wrap any exception and log it as a system failure. */
    private <T> T through(Consumer<Runnable> entrance, Deadline deadline, Supplier<T> work) {
        List<Supplier<T>> outcome = new ArrayList<>();
        while (outcome.isEmpty()) {
            try {
                entrance.accept(() -> outcome.add(attempt(work)));
            } catch (ConcurrentAccessTimeoutException e) {
                deadline.check("the lock on the whole store");
            }
        }
        return outcome.get(0).get();
    }

    private <T> Supplier<T> attempt(Supplier<T> work) {
        try {
            if (closed) {
                throw new StoreException.Unavailable("The server is stopping", null);
            }
            T result = work.get();
            return () -> result;
        } catch (RuntimeException e) {
            return () -> {
                throw e;
            };
        } catch (OutOfMemoryError e) {
            return () -> {
                throw new StoreException.OutcomeUnknown("the server ran out of memory", e);
            };
        }
    }
}
