package dev.graphkeep.runtime;

import jakarta.ejb.AccessTimeout;
import jakarta.ejb.Lock;
import jakarta.ejb.LockType;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.util.concurrent.TimeUnit;

/**
 * The lock on the whole store. An access timeout is fixed at compile time, so it is short here and {@link Gate} tries
 * again until the configured one.
 */
@Singleton
@AccessTimeout(value = 250, unit = TimeUnit.MILLISECONDS)
@TransactionManagement(TransactionManagementType.BEAN)
public class StoreLock {
    /** Runs a save. Saves to different graphs run side by side. */
    @Lock(LockType.READ)
    public void shared(Runnable work) {
        work.run();
    }

    /** Runs work that no save may overlap. */
    @Lock(LockType.WRITE)
    public void exclusive(Runnable work) {
        work.run();
    }
}
