package dev.graphkeep.runtime;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.eclipse.microprofile.config.ConfigProvider;
import org.eclipse.microprofile.metrics.Timer;

/**
 * Works around Payara's exporter, which writes a timer's quantiles in nanoseconds under a name that says seconds. It
 * converts them only for a timer with no configuration of its quantiles, and its registry gives every timer one.
 */
final class PayaraTimers {
    private static final Logger LOG = Logger.getLogger(PayaraTimers.class.getName());

    private PayaraTimers() {}

    /** Takes that configuration away, unless the operator has asked for buckets, which need it. */
    static void showQuantilesInSeconds(Timer timer) {
        if (!timer.getClass().getName().startsWith("fish.payara.")
                || ConfigProvider.getConfig()
                        .getOptionalValue("mp.metrics.distribution.timer.buckets", String.class)
                        .isPresent()) {
            return;
        }
        try {
            Field field = timer.getClass().getDeclaredField("reservoir");
            field.setAccessible(true);
            Object reservoir = field.get(timer);
            for (Method method : reservoir.getClass().getMethods()) {
                if (method.getName().equals("setConfigAdapter")) {
                    method.invoke(reservoir, new Object[] {null});
                }
            }
        } catch (ReflectiveOperationException | RuntimeException e) {
            LOG.log(Level.FINE, "This Payara is built otherwise, and may not need it", e);
        }
    }
}
