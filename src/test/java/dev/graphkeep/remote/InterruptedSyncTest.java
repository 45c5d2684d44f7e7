package dev.graphkeep.remote;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.remote.git.RemoteException;
import dev.graphkeep.service.Limits;
import dev.graphkeep.service.Saves;
import dev.graphkeep.service.Validator;
import dev.graphkeep.store.Bookkeeping;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.template.Registry;
import dev.graphkeep.template.UnknownConfigKeys;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.GitHost;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * A sync that is cut off at each of its steps, and then made again by a new server, ends as an undisturbed one does.
 */
class InterruptedSyncTest extends WithRepository {
    private static final class Killed extends Error {}

    private GitHost host;
    private final AtomicInteger stepsLeft = new AtomicInteger();

    @BeforeEach
    void startHost() throws IOException {
        host = new GitHost(root, false);
    }

    @AfterEach
    void stopHost() {
        host.close();
    }

    /** From the step that kills it on, the process does nothing more. */
    private void step() {
        if (stepsLeft.decrementAndGet() < 0) {
            throw new Killed();
        }
    }

    private <T> T dying(Class<T> type, T real) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, args) -> {
            if (method.getName().matches("append|write|remove")) {
                step();
            }
            try {
                Object result = method.invoke(real, args);
                return result instanceof Bookkeeping kept ? dying(Bookkeeping.class, kept) : result;
            } catch (InvocationTargetException e) {
                throw e.getCause();
            }
        }));
    }

    private Site server() {
        return site("dev", "both", "activate", "true", "url", host.url(), "token", GitHost.TOKEN);
    }

    @Test
    void everyCommitAndEveryVersionIsMadeOnce() {
        Site dev = server().create("desk");
        dev.sync();
        // A value that goes back and forth merges cleanly a second time, and so would hide no repeat.
        List.of(1, 0, 1).forEach(value -> dev.set("temperature", value));
        editTriage("bo", "small", "large");
        editTriage("dee", "large", "small");
        editTriage("bo", "small", "huge");
        dev.close();
        Folders.copy(root.resolve("dev"), root.resolve("dev-before"));
        String tip = bare.run("rev-parse", "main");

        int steps = 0;
        for (boolean finished = false; !finished; steps++) {
            Folders.delete(root.resolve("dev"));
            Folders.copy(root.resolve("dev-before"), root.resolve("dev"));
            bare.run("update-ref", "refs/heads/main", tip);
            finished = syncUntilKilled(steps);

            try (Site next = server()) {
                assertThat(next.sync().get("held")).as("after %d steps", steps).isEmpty();
                assertThat(log())
                        .as("after %d steps", steps)
                        .hasSize(7)
                        .endsWith(
                                "ada: Set temperature to 1", "ada: Set temperature to 0", "ada: Set temperature to 1");
                assertThat(next.history())
                        .as("after %d steps", steps)
                        .hasSize(7)
                        .endsWith("bo: Now large", "dee: Now small", "bo: Now huge");
                assertThat(next.head().standing().activeVersion()).isEqualTo(7);
                next.assertQuiet();
            }
        }
        assertThat(steps).isGreaterThan(12);
    }

    private boolean syncUntilKilled(int steps) {
        stepsLeft.set(steps);
        host.watch(moment -> {
            if (stepsLeft.decrementAndGet() < 0) {
                throw new IllegalStateException("The connection is cut");
            }
        });
        try (Site site = server()) {
            GraphStore store = dying(GraphStore.class, site.graphkeep.store());
            Saves saves = new Saves(store, new Validator(Limits.DEFAULT, () -> Registry.OPEN, UnknownConfigKeys.KEEP));
            try (Remote remote = new Remote(
                    site.remote("origin").settings(), List.of(), store, saves, Duration.ofSeconds(30), Runnable::run)) {
                remote.sync(SyncRequest.PLAIN);
                return true;
            }
        } catch (Killed | RemoteException e) {
            assertThat(stepsLeft.get()).as(e.toString()).isNegative();
            return false;
        } finally {
            host.watch(moment -> {});
        }
    }
}
