/** Where a document goes next: an active graph compiled for routing, with its CEL conditions. It needs no Kafka. */
@NullMarked
package dev.graphkeep.routing;

import org.jspecify.annotations.NullMarked;
