/** The one Hibernate and Flyway set-up, for the PostgreSQL store and the mirror. Nothing here loads unless one of them is on. */
@NullMarked
package dev.graphkeep.database;

import org.jspecify.annotations.NullMarked;
