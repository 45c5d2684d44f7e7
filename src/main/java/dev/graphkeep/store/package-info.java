/** The contract that every back end keeps, and its outcomes. A back end stores entries; all else is written above it. */
@NullMarked
package dev.graphkeep.store;

import org.jspecify.annotations.NullMarked;
