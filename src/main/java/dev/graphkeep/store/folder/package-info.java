/**
 * What the filesystem and Git back ends share. Each graph has a folder with a <em>tree</em>, which is one file for each
 * node and edge, and a <em>ledger</em>, which is its history: a journal or a Git repository. The ledger is the truth
 * about saves. The tree is for people, who may change it.
 *
 * <h2>Life cycle</h2>
 *
 * <ol>
 *   <li>{@code Dataset} is made when a graph is first asked for. {@code LockedFolder} takes the locks for all that
 *       follows.
 *   <li>{@code TreeRecovery} loads the head from the ledger and compares the tree with it. What {@code CrashResidue}
 *       finds is rolled forward, damage is put aside and mended, and {@code HandEdits} makes a version of any other
 *       difference. Where people commit their own edits, {@code HeldEdits} does only the first.
 *   <li>{@code TreeSaves} checks the files that a save would replace. {@code TreeSynchronizer} then stages the new
 *       ones, appends to the ledger, which is the commit point, renames them into place, and has {@code PublishMarker}
 *       note that.
 *   <li>Once saves pause, {@code FolderMaintenance} <em>settles</em> the tree: its files are synced, and
 *       {@code SyncMarker} records the version.
 *   <li>A dataset that leaves the cache is settled first. Dropping it at any other moment is no worse than a crash.
 * </ol>
 *
 * <h2>States</h2>
 *
 * <table>
 *   <caption>The phases of {@code GraphState}</caption>
 *   <tr><th>phase<th>entered by<th>after<th>before the next save
 *   <tr><td>{@code UNLOADED}<td>{@code invalidate}<td>a start, a failed load, a commit in doubt, a refusal<td>load
 *   <tr><td>{@code TREE_MAY_LAG}<td>{@code treeMayLag}<td>a load that could not write, a commit whose files are not in
 *       place, lost Git objects<td>load
 *   <tr><td>{@code TREE_UNCHECKED}<td>{@code treeNeedsChecking}<td>another process's commit, damage<td>scan the tree
 *   <tr><td>{@code IN_STEP}<td>{@code treeChecked}<td>a load or scan that left nothing to do<td>check its own files
 * </table>
 *
 * <h2>Reading without a lock</h2>
 *
 * <p>A head is immutable, and is shown only after its commit point and before its save is answered. So a reader only
 * has to know that no answered save is newer. That holds if this process has the right to append, since then no other
 * has, or if the ledger is as this process last saw it. One gap is left: during a refresh the ledger has seen another
 * process's entries before the head has. The refresh is announced before it touches the ledger, and the reader looks
 * for that <em>after</em> asking the ledger, so it either sees the refresh and waits for the lock, or sees its result.
 */
@NullMarked
package dev.graphkeep.store.folder;

import org.jspecify.annotations.NullMarked;
