/** Keeps something outside the store up to date with it. The store is the outbox, so a follower can always catch up. */
@NullMarked
package dev.graphkeep.follow;

import org.jspecify.annotations.NullMarked;
