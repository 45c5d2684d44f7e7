/** Kafka: publishing active graphs, building views from them, forwarding hops, and replaying dead letters. */
@NullMarked
package dev.graphkeep.kafka;

import org.jspecify.annotations.NullMarked;
