/** HTTP as every route needs it: bodies, headers, content types, entity tags, errors, and who is let in. */
@NullMarked
package dev.graphkeep.http;

import org.jspecify.annotations.NullMarked;
