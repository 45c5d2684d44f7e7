/** Finding things: versions by node, author and time, the last change to a field, and text in graphs. */
@NullMarked
package dev.graphkeep.find;

import org.jspecify.annotations.NullMarked;
