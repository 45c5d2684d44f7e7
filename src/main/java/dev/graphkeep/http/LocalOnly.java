package dev.graphkeep.http;

import dev.graphkeep.document.Text;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * Decides whether a request comes straight from a program on this machine. A loopback peer is not enough: a proxy on
 * the same machine is one, and so is a browser that a foreign page has pointed at localhost.
 */
final class LocalOnly {
    private static final Pattern LOOPBACK_ADDRESS =
            Pattern.compile("(::ffff:)?127(\\.\\d{1,3}){3}|\\[?(::1|(0:){7}1)(%\\w+)?]?");
    private static final Pattern LOCAL_HOST =
            Pattern.compile("(localhost\\.?|127(\\.\\d{1,3}){3}|\\[::1])(:\\d{1,5})?", Pattern.CASE_INSENSITIVE);
    private static final List<String> PROXY_HEADERS =
            List.of("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto", "X-Real-IP", "Via");

    private LocalOnly() {}

    /** Why the request is not local, if it is not. */
    static Optional<String> objection(String peer, String protocol, Function<String, Optional<String>> header) {
        if (!LOOPBACK_ADDRESS.matcher(peer).matches()) {
            return Optional.of("this request came from another machine");
        }
        String host = header.apply("Host").orElse("");
        if (!LOCAL_HOST.matcher(host).matches()) {
            return Optional.of("this request's Host is " + Text.quote(host) + " and not localhost");
        }
        return PROXY_HEADERS.stream()
                .filter(name -> header.apply(name).isPresent())
                .findFirst()
                .map(name -> "this request came through a proxy (" + name + ")")
                // Left to its defaults, nginx adds no header and rewrites Host, and only this gives it away.
                .or(() -> Optional.of("this request is HTTP/1.0, as a proxy's is")
                        .filter(any -> protocol.equals("HTTP/1.0")));
    }
}
