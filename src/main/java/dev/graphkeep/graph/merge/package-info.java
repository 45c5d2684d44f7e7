/** Three-way merge of graphs, as a pure function: by entity, then by field to any depth, then by line and by word. */
@NullMarked
package dev.graphkeep.graph.merge;

import org.jspecify.annotations.NullMarked;
