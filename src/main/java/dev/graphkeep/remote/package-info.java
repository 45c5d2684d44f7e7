/**
 * Syncs graphs with a branch of a Git repository.
 *
 * <p>A {@link dev.graphkeep.remote.Remote} runs one {@code Round} at a time, under a lock that all servers on the store
 * share. A round fetches the branch and then, for each graph, finds what both sides last had in common ({@code
 * CommonBase}), merges the repository's changes into the head ({@code Pull}), and commits the newly active versions
 * ({@code Push}). It ends with one push. A graph that cannot be synced throws {@code HeldBack}, and the round goes on.
 *
 * <p>How far each graph has got is its {@code SyncState}, which the store keeps. It cannot be written together with a
 * save or a push, so both can be repeated:
 *
 * <ul>
 *   <li>A pulled version carries a receipt, as a retriable request does, so saving it again changes nothing.
 *   <li>Before a push, the state notes each commit and what the state will be once the branch has it. The next round
 *       looks for those commits.
 * </ul>
 */
@NullMarked
package dev.graphkeep.remote;

import org.jspecify.annotations.NullMarked;
