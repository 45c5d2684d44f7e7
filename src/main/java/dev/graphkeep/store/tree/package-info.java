/**
 * The working tree: a graph as one file for each node and edge, which people may edit. It knows how those files are
 * named, read, compared with a known version, and replaced. It takes no locks and keeps no history.
 */
@NullMarked
package dev.graphkeep.store.tree;

import org.jspecify.annotations.NullMarked;
