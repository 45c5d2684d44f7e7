/** File operations that say what survives a crash, for everything that keeps data in folders. */
@NullMarked
package dev.graphkeep.disk;

import org.jspecify.annotations.NullMarked;
