/** Dify's app files. */
@NullMarked
package dev.graphkeep.format.dify;

import org.jspecify.annotations.NullMarked;
