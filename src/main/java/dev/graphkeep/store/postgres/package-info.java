/** The PostgreSQL back end, which any number of servers may share: a row with a complete snapshot for each version. */
@NullMarked
package dev.graphkeep.store.postgres;

import org.jspecify.annotations.NullMarked;
