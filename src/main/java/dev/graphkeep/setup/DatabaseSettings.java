package dev.graphkeep.setup;

import dev.graphkeep.database.Database;
import java.util.List;
import java.util.Optional;

/** How to reach PostgreSQL: by a JDBC URL, or by the name of one of the server's data sources. */
public record DatabaseSettings(
        Optional<String> url, Optional<String> user, Optional<String> password, Optional<String> jndiName) {
    static final String SCHEME = "jdbc:postgresql:";

    static DatabaseSettings read(Source source) {
        DatabaseSettings settings = new DatabaseSettings(
                source.text("GRAPH_DB_URL"),
                source.text("GRAPH_DB_USER"),
                source.raw("GRAPH_DB_PASSWORD"),
                source.text("GRAPH_DB_JNDI"));
        // The value is not repeated in the message, since it may hold a password.
        if (!settings.url.orElse(SCHEME).startsWith(SCHEME)) {
            throw new SettingException("GRAPH_DB_URL must be a JDBC URL such as " + SCHEME + "//localhost:5432/graphs");
        }
        if (settings.url.isPresent() && settings.jndiName.isPresent()) {
            throw new SettingException("Set GRAPH_DB_URL or GRAPH_DB_JNDI, not both");
        }
        return settings;
    }

    /** Throws unless there is a database for {@code setting} to use. */
    void requireFor(String setting) {
        if (url.isEmpty() && jndiName.isEmpty()) {
            throw new SettingException(setting + " needs GRAPH_DB_URL or GRAPH_DB_JNDI");
        }
    }

    DatabaseSettings at(String otherUrl) {
        return new DatabaseSettings(Optional.of(otherUrl), user, password, Optional.empty());
    }

    Database open(List<Class<?>> entities) {
        return url.isPresent()
                ? Database.at(url.get(), user, password, entities)
                : Database.named(jndiName.orElseThrow(), entities);
    }

    /** Where the database is, without any credentials. */
    @Override
    public String toString() {
        return url.map(text -> text.replaceFirst("\\?.*", ""))
                .or(() -> jndiName)
                .orElse("none");
    }
}
