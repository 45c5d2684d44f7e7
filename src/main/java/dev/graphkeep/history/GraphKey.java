package dev.graphkeep.history;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Text;
import java.util.regex.Pattern;

/** Which graph: an id within an account. Both parts are safe as file names, in URLs and in logs. */
public record GraphKey(String account, String id) {
    public static final String DEFAULT_ACCOUNT = "default";

    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,127}");

    public GraphKey {
        requireName("account", account);
        requireName("graph id", id);
    }

    /** A graph of the default account. */
    public static GraphKey of(String id) {
        return new GraphKey(DEFAULT_ACCOUNT, id);
    }

    public static boolean isName(String name) {
        return NAME.matcher(name).matches();
    }

    /** Returns the name, or refuses it as {@code what}. */
    public static String requireName(String what, String name) {
        if (!isName(name)) {
            throw new DocumentException(
                    "The " + what + " " + Text.quote(name)
                            + " must be 1 to 128 letters, digits, dots, dashes or underscores, and start with a letter or digit");
        }
        return name;
    }

    /** Another graph of the same account. */
    public GraphKey sibling(String otherId) {
        return new GraphKey(account, otherId);
    }

    @Override
    public String toString() {
        return account.equals(DEFAULT_ACCOUNT) ? id : account + "/" + id;
    }
}
