/**
 * What the filesystem and Git back ends share: a folder for each graph, the locks on it, and the steps that keep a
 * working tree and a {@link dev.graphkeep.store.folder.Ledger} in step through saves, crashes and hand edits.
 */
@NullMarked
package dev.graphkeep.store.folder;

import org.jspecify.annotations.NullMarked;
