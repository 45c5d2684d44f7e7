/** The filesystem back end: YAML files that a person can read, a journal that is the commit point, and a snapshot. */
@NullMarked
package dev.graphkeep.store.fs;

import org.jspecify.annotations.NullMarked;
