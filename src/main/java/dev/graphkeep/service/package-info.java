/** What Graphkeep does with graphs, written once above any store: reading, the one save path, and its checks. */
@NullMarked
package dev.graphkeep.service;

import org.jspecify.annotations.NullMarked;
