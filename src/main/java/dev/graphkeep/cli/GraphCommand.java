package dev.graphkeep.cli;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.service.Actor;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Intent;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.setup.SettingWarnings;
import dev.graphkeep.setup.Settings;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that works on graphs of one account, in the store that the settings name. */
abstract class GraphCommand extends Subcommand {
    @Option(names = "--account", description = "The account. Default: default.")
    private @Nullable String account;

    /** Does the command's work. */
    abstract void run(Graphkeep graphkeep) throws IOException;

    Graphkeep open(Settings settings) {
        return new Graphkeep(settings, Runnable::run);
    }

    @Override
    public final Integer call() throws IOException {
        SettingWarnings.unknownNames(source()).forEach(this::warn);
        try (Graphkeep graphkeep = open(settings().withoutEngine())) {
            run(graphkeep);
            return 0;
        }
    }

    final String account() {
        return givenAccount().orElse(GraphKey.DEFAULT_ACCOUNT);
    }

    final Optional<String> givenAccount() {
        return Optional.ofNullable(account).map(name -> GraphKey.requireName("account", name));
    }

    /** The graph of an id, or with none the active dataset. */
    final GraphKey key(Graphkeep graphkeep, @Nullable String id) {
        return id == null ? graphkeep.activeDataset().of(account()) : new GraphKey(account(), id);
    }

    static Intent intent(Graphkeep graphkeep, String message) {
        return Intent.of(
                        Base.HEAD,
                        graphkeep.settings().author(),
                        message,
                        graphkeep.settings().deadline())
                .by(new Actor("command line", true));
    }
}
