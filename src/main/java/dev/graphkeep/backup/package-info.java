/** Backup tiers: folders that follow any store with journals of their own, and restoring from them to a point in time. */
@NullMarked
package dev.graphkeep.backup;

import org.jspecify.annotations.NullMarked;
