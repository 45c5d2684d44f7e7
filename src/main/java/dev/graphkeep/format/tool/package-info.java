/**
 * What the formats of n8n, Node-RED, ComfyUI and Dify share.
 *
 * <p>A {@link dev.graphkeep.format.tool.Tool} reads what a file means into a graph, and writes a valid file from any
 * graph. An import runs both, and keeps each difference between that file and the real one as a <em>quirk</em>: a key
 * in another place, a save counter, a wire to nothing. An export puts a quirk back only while the value that it stands
 * in for is unchanged. So an unedited graph gives its file back exactly, and an edited one gives a valid file.
 */
@NullMarked
package dev.graphkeep.format.tool;

import org.jspecify.annotations.NullMarked;
