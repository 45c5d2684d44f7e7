package dev.graphkeep.document;

/**
 * What one document may cost to read.
 *
 * @param nesting the deepest allowed nesting of objects and lists
 * @param aliasWeight how much YAML aliases may add to the document, in about bytes of memory
 */
public record ReadLimits(int nesting, long aliasWeight) {
    /** The deepest graph that any setting allows. */
    public static final ReadLimits DEEPEST_GRAPH = new ReadLimits(500, 16L << 20);

    /** For Graphkeep's own files, which wrap a few levels around a graph. */
    public static final ReadLimits STORED = new ReadLimits(600, 16L << 20);

    String tooDeep() {
        return "Nesting is deeper than " + nesting + " levels (GRAPH_MAX_NESTING)";
    }
}
