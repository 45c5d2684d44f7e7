/**
 * A Git repository somewhere else: reaching it, a private clone of one branch, and making commits in that. Nothing here
 * knows of graphs.
 */
@NullMarked
package dev.graphkeep.remote.git;

import org.jspecify.annotations.NullMarked;
