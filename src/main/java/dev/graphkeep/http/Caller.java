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
 * @param subject whose token it is; empty where there are none. Idempotency keys and visits belong to this name.
 * @param rolesFrom where roles were looked for and what was found, for a refusal to add
 */
public record Caller(
        String account, Set<Role> granted, Optional<Author> author, Instant expiry, String subject, String rolesFrom) {
    private static final String ATTRIBUTE = Caller.class.getName();

    /** A caller whose subject is the author's name. */
    public Caller(String account, Set<Role> granted, Optional<Author> author, Instant expiry) {
        this(account, granted, author, expiry, author.map(Author::name).orElse(""), "");
    }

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

    public boolean has(Role role) {
        return granted.stream().anyMatch(each -> each.compareTo(role) >= 0);
    }

    public void require(Role role) {
        if (!has(role)) {
            throw HttpError.forbidden("This needs the role  " + role.group() + ", which the token lacks"
                    + (rolesFrom.isEmpty() ? "" : ". " + rolesFrom));
        }
    }
}
