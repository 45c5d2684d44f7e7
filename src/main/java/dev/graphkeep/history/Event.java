package dev.graphkeep.history;

import dev.graphkeep.graph.change.Change;
import java.util.List;

/** An entry, with the changes that take the version before it to its own. A move has none. */
public record Event(Entry entry, List<Change> changes) {}
