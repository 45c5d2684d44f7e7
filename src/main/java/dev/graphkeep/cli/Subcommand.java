package dev.graphkeep.cli;

import dev.graphkeep.document.Text;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.setup.Settings;
import dev.graphkeep.setup.Source;
import dev.graphkeep.store.GraphStore;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** What every command needs: the settings, and somewhere to print. */
abstract class Subcommand implements Callable<Integer> {
    static final String ADDRESSES = "fs:DIR, git:DIR or a JDBC URL.";

    @Spec
    private CommandSpec spec;

    final Source source() {
        return ((Main) spec.root().userObject()).source();
    }

    final Settings settings() {
        return Settings.read(source());
    }

    final void print(String line) {
        clearProgress();
        spec.commandLine().getOut().println(Text.oneLine(line));
        spec.commandLine().getOut().flush();
    }

    /** Prints a text that is already fit for a terminal, as it is. */
    final void write(String text) {
        spec.commandLine().getOut().print(text);
        spec.commandLine().getOut().flush();
    }

    final void warn(String line) {
        spec.commandLine().getErr().println("graphkeep: " + Text.oneLine(line));
        spec.commandLine().getErr().flush();
    }

    /** Shows what is happening on a line that the next replaces, if a person is watching. */
    @SuppressWarnings("SystemConsoleNull") // Java 17 has no other way to ask for a terminal.
    final void progress(String line) {
        if (System.console() != null) {
            spec.commandLine().getErr().print("\r\033[K" + Text.oneLine(line));
            spec.commandLine().getErr().flush();
        }
    }

    private void clearProgress() {
        progress("");
    }

    /** Names what a store that is only read has left out of a graph. */
    final void printLeftOut(GraphStore source, GraphKey key) {
        source.pendingEdits(key)
                .ifPresent(edits -> print(key + ": left out: edits to its files that are not a version yet"));
        source.condition()
                .damage()
                .getOrDefault(key, List.of())
                .forEach(finding -> print(key + ": in the source: " + finding));
    }

    static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
