/** ComfyUI's workflows, as its editor saves them and as its API takes them. */
@NullMarked
package dev.graphkeep.format.comfyui;

import org.jspecify.annotations.NullMarked;
