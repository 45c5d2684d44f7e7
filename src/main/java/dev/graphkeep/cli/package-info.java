/** The command line. A command reads its options, calls plain Java, and prints the result. */
@NullMarked
package dev.graphkeep.cli;

import org.jspecify.annotations.NullMarked;
