/** Copies each version's metadata from the filesystem or Git store into a table, for SQL reports and for search. */
@NullMarked
package dev.graphkeep.mirror;

import org.jspecify.annotations.NullMarked;
