/**
 * The Git back end: an ordinary repository for each graph, and a commit for each version. JGit reads the repository
 * and formats its objects. Objects and refs are put on disk here, because JGit syncs no folders and leaves lock files
 * that cannot be told from a person's.
 */
@NullMarked
package dev.graphkeep.store.git;

import org.jspecify.annotations.NullMarked;
