/** n8n's workflows. */
@NullMarked
package dev.graphkeep.format.n8n;

import org.jspecify.annotations.NullMarked;
