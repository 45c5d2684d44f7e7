package dev.graphkeep.store.git;

import org.eclipse.jgit.lib.Config;
import org.eclipse.jgit.storage.file.FileBasedConfig;
import org.eclipse.jgit.storage.file.WindowCacheConfig;
import org.eclipse.jgit.util.FS;
import org.eclipse.jgit.util.SystemReader;
import org.jspecify.annotations.Nullable;

/**
 * Keeps JGit to the repository that it is given. Left alone it runs {@code git} to find the system's settings, probes
 * each file system's clock for seconds, and writes the result into the home folder of the server's user.
 */
public final class JGitSetup extends SystemReader.Delegate {
    private JGitSetup(SystemReader system) {
        super(system);
    }

    public static synchronized void install() {
        if (!(SystemReader.getInstance() instanceof JGitSetup)) {
            SystemReader.setInstance(new JGitSetup(SystemReader.getInstance()));
            WindowCacheConfig cache = new WindowCacheConfig();
            // A registered MBean would keep the application in memory after it is undeployed.
            cache.setExposeStatsViaJmx(false);
            cache.install();
        }
    }

    @Override
    public FileBasedConfig openUserConfig(Config parent, FS fs) {
        return new Fixed(parent, fs);
    }

    @Override
    public FileBasedConfig openSystemConfig(Config parent, FS fs) {
        return new Fixed(parent, fs);
    }

    @Override
    public FileBasedConfig openJGitConfig(Config parent, FS fs) {
        return new Fixed(parent, fs);
    }

    /** Settings that are in no file. They hold a cautious guess at the clock, in place of the probe's result. */
    private static final class Fixed extends FileBasedConfig {
        Fixed(Config parent, FS fs) {
            super(parent, null, fs);
            // After a push to a local path, JGit would otherwise repack that repository on a thread of its own.
            setBoolean("receive", null, "autogc", false);
        }

        @Override
        public void load() {}

        @Override
        public void save() {}

        @Override
        public boolean isOutdated() {
            return false;
        }

        @Override
        public @Nullable String getString(String section, @Nullable String subsection, String name) {
            return section.equals("filesystem") ? "1 s" : super.getString(section, subsection, name);
        }
    }
}
