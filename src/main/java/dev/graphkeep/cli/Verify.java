package dev.graphkeep.cli;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.setup.StoreSettings;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code graphkeep verify}. */
@Command(
        name = "verify",
        description = "Check every version and file of a store. Changes no data, and is safe beside a running server.")
final class Verify extends Subcommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "STORE",
            description = ADDRESSES + " Default: the store that the settings name.")
    private @Nullable String address;

    @Override
    public Integer call() {
        StoreSettings configured = settings().store();
        StoreSettings checked = address == null ? configured : configured.at(address);
        try (GraphStore store = checked.openToRead()) {
            List<GraphKey> keys = store.accounts().stream()
                    .flatMap(account -> store.keys(account).stream())
                    .toList();
            if (keys.isEmpty()) {
                throw new CommandFailed("There is no graph in " + checked.location());
            }
            int problems = store.accounts().stream()
                    .mapToInt(account -> checkPointer(store, account))
                    .sum();
            for (GraphKey key : keys) {
                progress("Checking " + key);
                List<String> findings = store.verify(key);
                findings.forEach(finding -> print(key + ": " + finding));
                problems += findings.size();
            }
            if (problems > 0) {
                throw new CommandFailed(
                        "Found " + count(problems, "problem") + " in a store of " + count(keys.size(), "graph"));
            }
            print("Checked " + count(keys.size(), "graph") + " and found nothing wrong");
            return 0;
        }
    }

    private int checkPointer(GraphStore store, String account) {
        try {
            store.activeDataset(account);
            return 0;
        } catch (StoreException.Unavailable e) {
            print(String.valueOf(e.getMessage()));
            return 1;
        }
    }
}
