package dev.graphkeep.store.tree;

import java.util.function.Predicate;

/**
 * How a tree differs where it is under version control.
 *
 * @param ignored the paths that are no part of the graph, although they are named like its files
 * @param keepsEmptyVariables whether the variables file stays once it is empty: a merge cannot join a removal with an
 *     edit
 */
public record TreeRules(Predicate<String> ignored, boolean keepsEmptyVariables) {
    public static final TreeRules PLAIN = new TreeRules(path -> false, false);
}
