package dev.graphkeep.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Text;
import dev.graphkeep.setup.DeploymentSettings;
import dev.graphkeep.setup.SettingException;
import dev.graphkeep.store.tree.FileNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.logging.Logger;
import java.util.stream.StreamSupport;
import org.eclipse.microprofile.config.ConfigProvider;

/**
 * Notices when a redeploy has dropped settings. Payara keeps those of {@code set-config-property --source application}
 * with the deployment, and forgets them with it, after which Graphkeep would open another store with tokens off. So
 * their
 * names are noted in the server's own folder.
 */
final class DroppedSettings {
    private static final Logger LOG = Logger.getLogger(DroppedSettings.class.getName());

    private DroppedSettings() {}

    /** Throws if a setting that the last start had from such a source is no longer given anywhere. */
    static void check(DeploymentSettings deployment) {
        String instance = System.getProperty("com.sun.aas.instanceRoot");
        if (instance == null) {
            return;
        }
        Path note = Path.of(instance, "config", "graphkeep-" + FileNames.encode(deployment.name()) + ".settings");
        try {
            List<String> lost = Disk.read(note)
                    .map(Text::decode)
                    .orElse("")
                    .lines()
                    .filter(name -> name.startsWith("graph.")
                            && deployment.source().raw(name).isEmpty())
                    .toList();
            if (!lost.isEmpty()) {
                throw new SettingException(String.join(", ", lost)
                        + " had been set for the application itself, and Payara drops such settings at a redeploy. Set "
                        + deployment.propertyFor(lost.get(0)) + (lost.size() > 1 ? " and the others" : "")
                        + " with --source domain, or delete "
                        + note.getFileName() + " in the domain's config folder to start without");
            }
            List<String> fragile = fragile();
            if (fragile.isEmpty()) {
                Files.deleteIfExists(note);
            } else {
                LOG.warning("Payara will drop " + String.join(", ", fragile) + " at the next redeploy. Set "
                        + deployment.propertyFor(fragile.get(0)) + (fragile.size() > 1 ? " and the others" : "")
                        + " with --source domain");
                Disk.replace(note, (String.join("\n", fragile) + "\n").getBytes(UTF_8));
            }
        } catch (IOException e) {
            LOG.warning("Settings that a redeploy drops cannot be noticed: " + Disk.describe(e));
        }
    }

    private static List<String> fragile() {
        return StreamSupport.stream(
                        ConfigProvider.getConfig().getConfigSources().spliterator(), false)
                .filter(source -> source.getName().matches("Application|Module"))
                .flatMap(source -> source.getPropertyNames().stream())
                .filter(name -> name.startsWith("graph.") || name.startsWith("GRAPH_"))
                .map(name -> name.startsWith("GRAPH_")
                        ? name.toLowerCase(Locale.ROOT).replace('_', '.')
                        : name)
                .distinct()
                .sorted()
                .toList();
    }
}
