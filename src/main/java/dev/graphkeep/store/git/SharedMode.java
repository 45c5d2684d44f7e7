package dev.graphkeep.store.git;

import dev.graphkeep.disk.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * What {@code core.sharedRepository} asks of the files in {@code .git}, so that other users can work there too.
 *
 * @param bits the permissions to add, or 0 to leave them to the umask
 * @param exact whether they replace the file's own
 */
record SharedMode(int bits, boolean exact) {
    private static final Logger LOG = Logger.getLogger(SharedMode.class.getName());

    private static final int READ = 0444;
    private static final int WRITE = 0222;
    private static final int SET_GROUP = 02000;

    static SharedMode of(String setting) {
        return switch (setting.toLowerCase(Locale.ROOT)) {
            case "group", "true", "yes", "on", "1" -> new SharedMode(0660, false);
            case "all", "world", "everybody", "2" -> new SharedMode(0664, false);
            default ->
                new SharedMode(
                        setting.matches("0?[67][0-7]{2}") ? Integer.parseInt(setting, 8) & (READ | WRITE) : 0, true);
        };
    }

    /** Sets a file's or a folder's mode. One that belongs to another user has it from them. */
    void apply(Path path) {
        if (bits == 0) {
            return;
        }
        try {
            int mode = (int) Files.getAttribute(path, "unix:mode");
            int wanted = (exact ? mode & ~0777 : mode) | bits;
            Files.setAttribute(
                    path, "unix:mode", Files.isDirectory(path) ? wanted | (wanted & READ) >> 2 | SET_GROUP : wanted);
        } catch (IOException | UnsupportedOperationException e) {
            LOG.log(Level.FINE, "A mode was left as it is", e);
        }
    }

    /** The same for a folder and the files in it. */
    void applyWithin(Path folder) throws IOException {
        apply(folder);
        for (String name : bits == 0 ? List.<String>of() : Disk.names(folder)) {
            apply(folder.resolve(name));
        }
    }
}
