package dev.graphkeep.remote.git;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.net.URISyntaxException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Matcher;
import org.eclipse.jgit.transport.URIish;

/**
 * Where a repository is, and how to sign in to it. Its text form holds no credential.
 *
 * @param uri the address, without a password, and for HTTP without a user
 * @param token the password for HTTP, or empty
 * @param caFile certificates to trust in place of the JVM's
 */
public record RemoteAddress(URIish uri, String username, String token, Optional<Path> caFile, Optional<SshKey> sshKey) {
    /** GitHub's apps need this name, and for other tokens most hosts take any. */
    private static final String USUAL_USERNAME = "x-access-token";

    /** A private key, with the hosts that it may be used with. */
    public record SshKey(Path file, String passphrase, Path knownHosts) {
        @Override
        public String toString() {
            return file.toString();
        }
    }

    /** The ways to reach a repository. */
    public enum Kind {
        HTTP,
        SSH,
        LOCAL
    }

    /**
     * Reads an address as Git spells it. A user and a password in an HTTP address count as the username and the token.
     *
     * @throws IllegalArgumentException with a reason that does not repeat the address
     */
    public static RemoteAddress of(
            String url,
            Optional<String> username,
            Optional<String> token,
            Optional<Path> caFile,
            Optional<SshKey> sshKey) {
        URIish given = parse(url);
        if (kindOf(given) != Kind.HTTP) {
            if (given.getPass() != null) {
                throw new IllegalArgumentException("holds a password, but SSH signs in with a key here");
            }
            return new RemoteAddress(given, "", "", caFile, sshKey);
        }
        // A password with a slash in it would be taken for a part of the path, and be shown.
        if (url.contains("?")
                || given.getRawPath().contains("@")
                || given.getHost().contains("@")) {
            throw new IllegalArgumentException("must have no query, and no @ after its host; give a token as token");
        }
        Optional<String> user = Optional.ofNullable(given.getUser());
        Optional<String> password = token.or(() -> Optional.ofNullable(given.getPass()));
        // A user with no password is a token, as in https://TOKEN@host/repository.
        RemoteAddress address = new RemoteAddress(
                given.setUser(null).setPass(null),
                username.or(() -> user.filter(any -> password.isPresent())).orElse(USUAL_USERNAME),
                password.or(() -> user).orElse(""),
                caFile,
                sshKey);
        if (!address.token.isEmpty()
                && given.getScheme().equals("http")
                && !given.getHost().matches("localhost|127(\\.\\d+){3}|\\[::1]")) {
            throw new IllegalArgumentException("must be https, since http would send the token unencrypted");
        }
        return address;
    }

    private static URIish parse(String url) {
        try {
            URIish uri = new URIish(url);
            String scheme = requireNonNullElse(uri.getScheme(), "");
            if (scheme.matches("|file") || (scheme.matches("https?|ssh") && uri.getHost() != null)) {
                return kindOf(uri) == Kind.LOCAL ? local(uri, url) : uri;
            }
        } catch (URISyntaxException | InvalidPathException e) {
            // Its message would repeat the address.
        }
        throw new IllegalArgumentException("must be an https:// or ssh:// address, user@host:path, or a local path");
    }

    private static URIish local(URIish uri, String url) throws URISyntaxException {
        if (url.contains("://") && uri.getScheme() == null) {
            throw new URISyntaxException("", "It is no path");
        }
        String path = uri.getPath().replaceFirst("^~(?=/)", Matcher.quoteReplacement(System.getProperty("user.home")));
        return new URIish().setPath(Path.of(path).toAbsolutePath().normalize().toString());
    }

    private static Kind kindOf(URIish uri) {
        if (uri.getHost() == null || "file".equals(uri.getScheme())) {
            return Kind.LOCAL;
        }
        return requireNonNullElse(uri.getScheme(), "ssh").equals("ssh") ? Kind.SSH : Kind.HTTP;
    }

    public Kind kind() {
        return kindOf(uri);
    }

    /** A text without the token, which a server may repeat in its answer. */
    public String scrub(String text) {
        String header = Base64.getEncoder().encodeToString((username + ":" + token).getBytes(UTF_8));
        return token.isEmpty() ? text : text.replace(header, "[token]").replace(token, "[token]");
    }

    @Override
    public String toString() {
        return uri.toString();
    }

    /** The address for an error, which like every error names no path on the server. */
    public String forErrors() {
        return kind() == Kind.LOCAL ? uri.getPath().replaceAll(".*[/\\\\]", "") : toString();
    }
}
