package dev.graphkeep.setup;

import dev.graphkeep.document.Text;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Reads settings by their environment names, or the property names that MicroProfile Config maps them to. */
public final class Source {
    private final Function<String, Optional<String>> lookup;
    private final Iterable<String> names;

    /** {@code names} lists what {@code lookup} knows, for the settings whose names are open-ended. */
    public Source(Function<String, Optional<String>> lookup, Iterable<String> names) {
        this.lookup = lookup;
        this.names = names;
    }

    public static Source of(Map<String, String> values) {
        return new Source(name -> Optional.ofNullable(values.get(name)), values.keySet());
    }

    /** System properties, then the environment: the order that MicroProfile Config has. */
    public static Source ofProcess() {
        Map<String, String> values = new HashMap<>(System.getenv());
        System.getProperties().stringPropertyNames().forEach(name -> values.put(name, System.getProperty(name)));
        return of(values);
    }

    static String property(String name) {
        return name.toLowerCase(Locale.ROOT).replace('_', '.');
    }

    /** A value, less the blanks around it. An empty one counts as not set. */
    public Optional<String> text(String name) {
        return raw(name).map(String::strip).filter(value -> !value.isEmpty());
    }

    /** A value exactly as given, as a password must be. */
    public Optional<String> raw(String name) {
        return lookup.apply(property(name)).or(() -> lookup.apply(name));
    }

    /** The settings below a prefix such as {@code GRAPH_KAFKA_}, by the rest of their property names. */
    public Map<String, String> below(String prefix) {
        Map<String, String> found = new TreeMap<>();
        for (String name : names) {
            if (name.startsWith(prefix)) {
                lookup.apply(name)
                        .ifPresent(value -> found.putIfAbsent(property(name.substring(prefix.length())), value));
            } else if (name.startsWith(property(prefix))) {
                lookup.apply(name).ifPresent(value -> found.put(name.substring(prefix.length()), value));
            }
        }
        return found;
    }

    public long number(String name, long fallback, long least, long most) {
        String text = text(name).orElse(null);
        if (text == null) {
            return fallback;
        }
        if (!text.matches("\\d{1,18}") || Long.parseLong(text) < least || Long.parseLong(text) > most) {
            throw refusal(name, "a whole number from " + least + " to " + most);
        }
        return Long.parseLong(text);
    }

    public int count(String name, int fallback, int least) {
        return (int) number(name, fallback, least, Integer.MAX_VALUE);
    }

    public Duration millis(String name, int fallback) {
        return Duration.ofMillis(count(name, fallback, 1));
    }

    public <E extends Enum<E>> E choice(String name, E fallback) {
        List<E> choices = List.of(fallback.getDeclaringClass().getEnumConstants());
        return text(name)
                .map(text -> choices.stream()
                        .filter(choice -> choice.name().equalsIgnoreCase(text))
                        .findFirst()
                        .orElseThrow(() -> refusal(
                                name,
                                "one of "
                                        + choices.stream()
                                                .map(choice -> property(choice.name()))
                                                .collect(Collectors.joining(", ")))))
                .orElse(fallback);
    }

    public boolean flag(String name) {
        String text = text(name).orElse("false").toLowerCase(Locale.ROOT);
        if (!text.matches("true|yes|on|1|false|no|off|0")) {
            throw refusal(name, "true or false");
        }
        return text.matches("true|yes|on|1");
    }

    public List<String> list(String name) {
        return text(name).stream()
                .flatMap(text -> Arrays.stream(text.split(",")))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }

    /** A path, made absolute. A leading {@code ~} is the home folder, since only a shell would expand it. */
    public Optional<Path> path(String name) {
        try {
            return text(name)
                    .map(text -> text.startsWith("~/") ? System.getProperty("user.home") + text.substring(1) : text)
                    .map(text -> Path.of(text).toAbsolutePath().normalize());
        } catch (InvalidPathException e) {
            throw refusal(name, "a path");
        }
    }

    public SettingException refusal(String name, String expected) {
        return new SettingException(name + " must be " + expected + ", but is "
                + Text.quote(text(name).orElse("")));
    }

    /** The names that are set, as they are spelled. */
    Iterable<String> names() {
        return names;
    }

    /** The value under one spelling of a name. */
    Optional<String> exactly(String name) {
        return lookup.apply(name);
    }
}
