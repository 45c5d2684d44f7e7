package dev.graphkeep.http;

import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The media types of JSON and YAML, in all the spellings that clients use. */
final class MediaTypes {
    static final String ADVICE = "Send the header Content-Type: application/json, or Content-Type: application/yaml";

    private static final Pattern JSON = Pattern.compile("(application|text)/([\\w.-]+\\+)?json");
    private static final Pattern YAML = Pattern.compile("(application|text)/([\\w.-]+\\+|x-)?ya?ml");
    private static final Pattern QUALITY = Pattern.compile(";\\s*q=([01](?:\\.\\d*)?)");

    private MediaTypes() {}

    static String of(Syntax syntax) {
        return syntax == Syntax.JSON ? "application/json" : "application/yaml";
    }

    private static Optional<Syntax> syntaxOf(String mediaType) {
        String name = mediaType.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
        return JSON.matcher(name).matches()
                ? Optional.of(Syntax.JSON)
                : YAML.matcher(name).matches() ? Optional.of(Syntax.YAML) : Optional.empty();
    }

    static Syntax ofBody(@Nullable String contentType) {
        return Optional.ofNullable(contentType)
                .flatMap(MediaTypes::syntaxOf)
                .orElseThrow(() -> HttpError.unsupportedMediaType((contentType == null
                                ? "The body has no content type. "
                                : "The body's content type is " + Text.quote(contentType) + ". ")
                        + ADVICE));
    }

    /** The syntax that an {@code Accept} header likes best; JSON unless it prefers YAML. */
    static Syntax preferred(@Nullable String accept) {
        Syntax best = Syntax.JSON;
        double bestQuality = 0;
        for (String range : accept == null || accept.equals("*/*") ? new String[0] : accept.split(",", -1)) {
            Matcher given = QUALITY.matcher(range);
            double quality = given.find() ? Double.parseDouble(given.group(1)) : 1;
            Optional<Syntax> syntax = syntaxOf(range);
            if (syntax.isPresent() && quality > bestQuality) {
                best = syntax.get();
                bestQuality = quality;
            }
        }
        return best;
    }
}
