package dev.graphkeep.http;

import static java.util.Objects.requireNonNullElse;

import dev.graphkeep.history.Author;
import dev.graphkeep.history.GraphKey;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;

/**
 * Who is calling.
 *
 * @param author the author of all that they write, if a token says so
 * @param expiry when their token runs out
 */
public record Caller(String account, Set<Role> granted, Optional<Author> author, Instant expiry) {
    private static final String ATTRIBUTE = Caller.class.getName();

    /** Without tokens, whoever is let in may do everything, in the account that they name. */
    static Caller trusted(HttpServletRequest request) {
        String account =
                requireNonNullElse(request.getHeader("x-graph-account"), "").strip();
        return new Caller(
                account.isEmpty() ? GraphKey.DEFAULT_ACCOUNT : GraphKey.requireName("account", account),
                Set.of(Role.ADMIN),
                Optional.empty(),
                Instant.MAX);
    }

    void attachTo(HttpServletRequest request) {
        request.setAttribute(ATTRIBUTE, this);
    }

    /** The caller that the {@link AccessFilter} let in. */
    public static Caller of(HttpServletRequest request) {
        if (request.getAttribute(ATTRIBUTE) instanceof Caller caller) {
            return caller;
        }
        throw HttpError.unauthenticated();
    }

    /** Whose token it is; empty where there are none. Keys and visits belong to this name. */
    public String subject() {
        return author.map(Author::name).orElse("");
    }

    public void require(Role role) {
        if (granted.stream().noneMatch(each -> each.compareTo(role) >= 0)) {
            throw HttpError.forbidden("This needs the group " + role.group() + ", which the token lacks");
        }
    }
}
