package dev.graphkeep.store;

import dev.graphkeep.history.GraphKey;
import java.util.List;
import java.util.Map;

/**
 * How a store is doing.
 *
 * @param damage what is wrong with each graph that has something wrong now
 * @param recoveries the latest recoveries, newest first
 * @param recoveryCount how many there have been in all
 */
public record Condition(Map<GraphKey, List<String>> damage, List<RecoveryReport> recoveries, long recoveryCount) {}
