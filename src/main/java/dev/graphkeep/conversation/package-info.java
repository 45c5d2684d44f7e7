/** Branching conversations, each kept as a graph: a node for each message, and an edge from each parent to each child. */
@NullMarked
package dev.graphkeep.conversation;

import org.jspecify.annotations.NullMarked;
