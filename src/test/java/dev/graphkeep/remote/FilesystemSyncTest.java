package dev.graphkeep.remote;

class FilesystemSyncTest extends SyncContract {}
