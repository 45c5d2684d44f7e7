package dev.graphkeep.bench;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** How long each run of a piece of work took. */
record Timings(List<Long> nanos) {
    private static final int TURNS = 10;

    /** Prepares one run, untimed, and returns the part to time. */
    interface Work {
        Step prepare() throws Exception;
    }

    interface Step {
        void run() throws Exception;
    }

    Timings {
        nanos = nanos.stream().sorted().toList();
    }

    /** Runs work untimed. {@code -Dbench.warmup} scales every warm-up. */
    static void warm(int runs, Work... works) throws Exception {
        double scale = Double.parseDouble(System.getProperty("bench.warmup", "1"));
        for (int run = 0; run < runs * scale; run++) {
            for (Work work : works) {
                work.prepare().run();
            }
        }
    }

    /** Times the first run alone. */
    static Timings once(Work work) throws Exception {
        Step step = work.prepare();
        long start = System.nanoTime();
        step.run();
        return new Timings(List.of(System.nanoTime() - start));
    }

    /** Times several pieces of work in turns, so that a change in the machine's speed falls on all alike. */
    static List<Timings> inTurns(int runs, Work... works) throws Exception {
        List<List<Long>> samples =
                Arrays.stream(works).<List<Long>>map(work -> new ArrayList<>()).toList();
        for (int turn = 0; turn < TURNS; turn++) {
            for (int i = 0; i < works.length; i++) {
                for (int run = 0; run < runs / TURNS; run++) {
                    Step step = works[i].prepare();
                    long start = System.nanoTime();
                    step.run();
                    samples.get(i).add(System.nanoTime() - start);
                }
            }
        }
        return samples.stream().map(Timings::new).toList();
    }

    double median() {
        return nanos.get(nanos.size() / 2) / 1e6;
    }

    double p99() {
        return nanos.get(nanos.size() * 99 / 100) / 1e6;
    }

    double perSecond() {
        return 1e9 * nanos.size() / nanos.stream().mapToLong(Long::longValue).sum();
    }

    @Override
    public String toString() {
        return String.format(Locale.ROOT, "%.2f ms (p99 %.1f)", median(), p99());
    }
}
