package dev.graphkeep.template;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The registry that a file or a folder holds, kept up to date. A broken edit leaves the last good one in force. */
public final class RegistryFiles {
    private static final Logger LOG = Logger.getLogger(RegistryFiles.class.getName());

    private final Path path;
    private Map<String, byte[]> lastRead = Map.of();
    private volatile Registry registry = Registry.OPEN;
    private volatile @Nullable String problem;

    /**
     * Reads the registry.
     *
     * @throws DocumentException if it is missing or broken
     */
    public RegistryFiles(Path path) {
        this.path = path;
        load();
    }

    public Registry current() {
        return registry;
    }

    /** Why the files on disk are not the registry in force, if they are not. */
    public Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    /** Reads the files again, and takes them if they have changed and are sound. */
    public synchronized void refresh() {
        try {
            load();
            problem = null;
        } catch (DocumentException e) {
            if (!Objects.equals(problem, e.getMessage())) {
                LOG.warning("Keeping the last good template registry. " + e.getMessage());
            }
            problem = e.getMessage();
        }
    }

    private void load() {
        Map<String, byte[]> files = readFiles();
        if (files.size() == lastRead.size()
                && files.keySet().stream().allMatch(name -> Arrays.equals(files.get(name), lastRead.get(name)))) {
            return;
        }
        Map<String, Template> templates = new LinkedHashMap<>();
        files.forEach((name, bytes) -> {
            for (Template template : parse(name, bytes)) {
                if (templates.put(template.name(), template) != null) {
                    throw new DocumentException(
                            name + ": the template " + Text.quote(template.name()) + " is defined twice");
                }
            }
        });
        registry = new Registry(templates, false);
        lastRead = files;
    }

    private Map<String, byte[]> readFiles() {
        Map<String, byte[]> files = new TreeMap<>();
        try (Stream<Path> found =
                Files.isDirectory(path) ? Files.list(path).filter(RegistryFiles::isTemplateFile) : Stream.of(path)) {
            for (Path file : found.toList()) {
                files.put(String.valueOf(file.getFileName()), Files.readAllBytes(file));
            }
        } catch (IOException | UncheckedIOException e) {
            throw new DocumentException(
                    path.getFileName() + (e instanceof NoSuchFileException ? " does not exist" : " cannot be read"));
        }
        if (files.isEmpty()) {
            throw new DocumentException(path.getFileName() + " holds no .yaml, .yml or .json file");
        }
        return files;
    }

    private static boolean isTemplateFile(Path file) {
        String name = String.valueOf(file.getFileName());
        return !name.startsWith(".") && Syntax.ofFile(name).isPresent();
    }

    /** A file holds a list of templates, that list under {@code templates}, or one template. */
    private static List<Template> parse(String name, byte[] bytes) {
        try {
            JsonNode json = Syntax.ofFile(name).orElse(Syntax.YAML).read(bytes);
            if (json.has("templates")) {
                return Fields.of(json).list("templates", Template::read);
            }
            return json.isObject() ? List.of(Template.read(json, "")) : Fields.elements(json, "", Template::read);
        } catch (DocumentException e) {
            throw new DocumentException(name + ": " + e.getMessage());
        }
    }
}
