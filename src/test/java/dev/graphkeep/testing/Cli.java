package dev.graphkeep.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.cli.Main;
import dev.graphkeep.setup.Source;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;

/** The outcome of one run of the command line, in this process. */
public record Cli(int exitCode, String out, String err) {
    public static Cli run(Source settings, Object... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int code = Main.commandLine(settings)
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(Arrays.stream(args).map(String::valueOf).toArray(String[]::new));
        return new Cli(code, out.toString(), err.toString());
    }

    /** Checks that the command succeeded, and returns its output. */
    public String succeeded() {
        assertThat(exitCode).as(out + err).isZero();
        return out;
    }

    /** Checks that the command failed with one line, and returns that line. */
    public String failed() {
        assertThat(exitCode).as(out).isNotZero();
        assertThat(err).hasLineCount(1).startsWith("graphkeep: ");
        return err;
    }
}
