package dev.graphkeep.setup;

import dev.graphkeep.document.Text;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.remote.RemoteSettings;
import dev.graphkeep.remote.git.RemoteAddress;
import dev.graphkeep.store.git.GitBackend;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Reads the settings {@code graph.remotes.<name>.*}. No refusal repeats an address or a secret. */
final class Remotes {
    private static final List<String> KEYS = List.of(
            "url",
            "branch",
            "folder",
            "direction",
            "account",
            "graphs",
            "localVariables",
            "activate",
            "everyMs",
            "timeoutMs",
            "token",
            "username",
            "caFile",
            "sshKey",
            "sshPassphrase",
            "knownHosts");

    private final Source source;
    private final String name;
    private final String prefix;

    private Remotes(String name, Source source) {
        this.source = source;
        this.name = name;
        this.prefix = "graph.remotes." + name + ".";
    }

    static List<RemoteSettings> read(Source source) {
        return NamedSettings.read(source, "remote", KEYS).entrySet().stream()
                .map(remote -> new Remotes(remote.getKey(), remote.getValue()).read())
                .toList();
    }

    private RemoteSettings read() {
        if (!name.matches("[a-z0-9][a-z0-9_-]{0,63}")) {
            throw new SettingException(
                    "The remote " + Text.quote(name) + " must have a name of letters, digits, dashes and underscores");
        }
        RemoteAddress address = address();
        String account = checked("account", GraphKey.DEFAULT_ACCOUNT, GraphKey::isName, "an account's name");
        // There is no default, since a guess could push from production or pull into it.
        if (source.text(prefix + "direction").isEmpty()) {
            throw source.refusal(prefix + "direction", "one of push, pull, both");
        }
        return new RemoteSettings(
                name,
                address,
                checked("branch", "main", GitBackend::isBranchName, "a name that Git allows for a branch"),
                folder(),
                source.choice(prefix + "direction", RemoteSettings.Direction.BOTH),
                account,
                source.list(prefix + "graphs"),
                source.list(prefix + "localVariables"),
                source.flag(prefix + "activate"),
                Duration.ofMillis(source.count(prefix + "everyMs", 30_000, 0)),
                Duration.ofMillis(source.count(prefix + "timeoutMs", 30_000, 1000)));
    }

    private String checked(String key, String fallback, Predicate<String> valid, String expected) {
        return Optional.of(source.text(prefix + key).orElse(fallback))
                .filter(valid)
                .orElseThrow(() -> source.refusal(prefix + key, expected));
    }

    private String folder() {
        List<String> parts = Arrays.stream(
                        source.text(prefix + "folder").orElse("").split("/", -1))
                .filter(part -> !part.isEmpty() && !part.equals("."))
                .toList();
        if (parts.stream().anyMatch(part -> part.matches("(?is)\\.\\.|\\.git|.*[\\\\\\p{Cntrl}].*"))) {
            throw source.refusal(prefix + "folder", "a path within the repository, with forward slashes");
        }
        return String.join("/", parts);
    }

    private RemoteAddress address() {
        String url = source.text(prefix + "url")
                .orElseThrow(() -> source.refusal(prefix + "url", "a repository's address or path"));
        Optional<RemoteAddress.SshKey> key = file("sshKey")
                .map(file -> new RemoteAddress.SshKey(
                        file,
                        source.raw(prefix + "sshPassphrase").orElse(""),
                        file("knownHosts")
                                .orElseThrow(() -> source.refusal(
                                        prefix + "knownHosts",
                                        "a file with the host's key, as ssh-keyscan prints it"))));
        RemoteAddress address;
        try {
            address = RemoteAddress.of(
                    url, source.text(prefix + "username"), source.text(prefix + "token"), file("caFile"), key);
        } catch (IllegalArgumentException e) {
            throw new SettingException(prefix + "url " + e.getMessage());
        }
        if (address.kind() == RemoteAddress.Kind.SSH && key.isEmpty()) {
            throw source.refusal(prefix + "sshKey", "a private key's file, since the url is for SSH");
        }
        refuseUnless(address.kind() == RemoteAddress.Kind.HTTP, "an https", "token", "username", "caFile");
        refuseUnless(address.kind() == RemoteAddress.Kind.SSH, "an SSH", "sshKey", "sshPassphrase", "knownHosts");
        return address;
    }

    private void refuseUnless(boolean fitting, String kind, String... keys) {
        for (String key : keys) {
            if (!fitting && source.text(prefix + key).isPresent()) {
                throw new SettingException(prefix + key + " is for " + kind + " url, and this remote has another kind");
            }
        }
    }

    /** The value is not repeated, since someone may have given the key itself. */
    private Optional<Path> file(String key) {
        boolean isText = source.text(prefix + key)
                .filter(value -> value.matches("(?s).*\\p{Cntrl}.*"))
                .isPresent();
        Optional<Path> file = isText ? Optional.empty() : source.path(prefix + key);
        if (isText
                || !file.map(path -> Files.isRegularFile(path) && Files.isReadable(path))
                        .orElse(true)) {
            throw new SettingException(prefix + key + " must be the path of a file that the server may read");
        }
        return file;
    }
}
