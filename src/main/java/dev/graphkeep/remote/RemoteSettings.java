package dev.graphkeep.remote;

import dev.graphkeep.document.Wildcards;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.remote.git.RemoteAddress;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * One remote, as the operator set it.
 *
 * @param folder the folder of the repository that holds the graphs' folders, with no slash at either end
 * @param graphs patterns for the ids that it covers
 * @param localVariables patterns for the variables that are never pushed and never overwritten
 * @param activate whether a pulled change goes live
 * @param every how often it is synced unasked; zero for never
 * @param timeout how long it may be silent
 */
public record RemoteSettings(
        String name,
        RemoteAddress address,
        String branch,
        String folder,
        Direction direction,
        String account,
        List<String> graphs,
        List<String> localVariables,
        boolean activate,
        Duration every,
        Duration timeout) {
    /** Which way changes go. */
    public enum Direction {
        PUSH,
        PULL,
        BOTH;

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    boolean pulls() {
        return direction != Direction.PUSH;
    }

    public boolean pushes() {
        return direction != Direction.PULL;
    }

    public boolean covers(GraphKey key) {
        return key.account().equals(account) && Wildcards.matching(graphs).test(key.id());
    }

    String folderOf(String graphId) {
        return folder.isEmpty() ? graphId : folder + "/" + graphId;
    }
}
