/**
 * The live feed. A subscription is only a cursor into a graph's log, so catching up and following are the same thing,
 * and a slow subscriber holds neither a thread nor a queue.
 */
@NullMarked
package dev.graphkeep.feed;

import org.jspecify.annotations.NullMarked;
