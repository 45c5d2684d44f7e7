/** The registry of node templates, and what it asks of the nodes and edges that a save changes. */
@NullMarked
package dev.graphkeep.template;

import org.jspecify.annotations.NullMarked;
