package dev.graphkeep.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Keeps who may read and write a file when a new one takes its place. */
final class Permissions {
    private static final Logger LOG = Logger.getLogger(Permissions.class.getName());

    private Permissions() {}

    /** Copies the mode and the group, as far as the file system has them and this user may set them. */
    static void copy(Path from, Path to) {
        if (!Files.isRegularFile(from)) {
            return;
        }
        try {
            // By number, since looking a group's name up can go to the network.
            Map<String, Object> wanted = Files.readAttributes(from, "unix:mode,gid");
            Map<String, Object> given = Files.readAttributes(to, "unix:mode,gid");
            for (String name : List.of("mode", "gid")) {
                if (!Objects.equals(wanted.get(name), given.get(name))) {
                    Files.setAttribute(to, "unix:" + name, wanted.get(name));
                }
            }
        } catch (IOException | UnsupportedOperationException e) {
            LOG.log(Level.FINE, "The new file keeps the default permissions", e);
        }
    }
}
