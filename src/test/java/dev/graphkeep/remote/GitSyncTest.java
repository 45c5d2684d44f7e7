package dev.graphkeep.remote;

import java.util.stream.Stream;

class GitSyncTest extends SyncContract {
    @Override
    Stream<String> store(String name) {
        return Stream.concat(super.store(name), Stream.of("GRAPH_STORE", "git"));
    }
}
