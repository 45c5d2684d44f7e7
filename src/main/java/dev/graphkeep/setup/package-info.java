/** Settings, and the assembly of a working Graphkeep from them, in plain Java for the WAR and the command line alike. */
@NullMarked
package dev.graphkeep.setup;

import org.jspecify.annotations.NullMarked;
