/**
 * Text in, JSON trees out, and back. Every byte that Graphkeep reads as JSON or YAML passes through {@link
 * dev.graphkeep.document.Syntax}, so encodings, exact numbers and error positions are handled once.
 */
@NullMarked
package dev.graphkeep.document;

import org.jspecify.annotations.NullMarked;
