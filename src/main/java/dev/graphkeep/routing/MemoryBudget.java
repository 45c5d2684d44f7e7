package dev.graphkeep.routing;

import dev.cel.common.values.CelByteString;
import dev.cel.runtime.CelEvaluationException;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/**
 * How much one evaluation of a condition may build. A value counts at its full size, a unit for each character and
 * several for each element, even where it shares parts, since comparing or converting it would visit them all.
 */
final class MemoryBudget {
    private static final long BASE = 16 << 20;
    private static final int TIMES_INPUT = 8;
    private static final int ELEMENT = 16;

    private final Object input;
    private long limit = BASE;
    private boolean inputCounted;
    private long used;

    MemoryBudget(Object input) {
        this.input = input;
    }

    /** Counts a new value, and returns it. */
    Object charge(Object value) throws CelEvaluationException {
        long size = sizeOf(value, limit - used);
        // The input is measured only by the rare evaluation that needs its share.
        if (used + size > limit && !inputCounted) {
            inputCounted = true;
            limit += TIMES_INPUT * sizeOf(input, Long.MAX_VALUE);
            size = sizeOf(value, limit - used);
        }
        used += size;
        if (used > limit) {
            throw new CelEvaluationException("it builds more than " + (limit >> 20) + " MiB of text, lists and maps");
        }
        return value;
    }

    /** The size, or any number above {@code most} once it is known to be greater. */
    private static long sizeOf(Object value, long most) {
        if (value instanceof String text) {
            return ELEMENT + (long) text.length();
        }
        if (value instanceof CelByteString bytes) {
            return ELEMENT + (long) bytes.size();
        }
        long size = ELEMENT;
        Collection<?> parts = value instanceof Map<?, ?> map
                ? List.of(map.keySet(), map.values())
                : value instanceof Collection<?> list ? list : List.of();
        for (Iterator<?> each = parts.iterator(); each.hasNext() && size <= most; ) {
            size += sizeOf(each.next(), most - size);
        }
        return size;
    }
}
