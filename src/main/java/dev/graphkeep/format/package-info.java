/** Other tools' files that hold one graph each. A new one is a {@link dev.graphkeep.format.Format}, listed in {@code Formats}. */
@NullMarked
package dev.graphkeep.format;

import org.jspecify.annotations.NullMarked;
