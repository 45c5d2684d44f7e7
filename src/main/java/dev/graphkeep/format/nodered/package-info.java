/** Node-RED's flow files. */
@NullMarked
package dev.graphkeep.format.nodered;

import org.jspecify.annotations.NullMarked;
