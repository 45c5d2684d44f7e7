package dev.graphkeep.store.git;

import dev.graphkeep.document.Text;
import dev.graphkeep.history.Author;
import java.time.Instant;
import java.time.ZoneOffset;
import org.eclipse.jgit.lib.PersonIdent;
import org.eclipse.jgit.revwalk.RevCommit;

/** Authors as Git writes them, and back. */
public final class GitPeople {
    private GitPeople() {}

    /** Git's header has no escapes, so what would end a name or start another header is left out. */
    public static PersonIdent of(Author author, Instant time) {
        String name = Text.oneLine(author.name()).replaceAll("[<>]", "").strip();
        return new PersonIdent(
                name.isEmpty() ? Author.UNKNOWN.name() : name,
                Text.oneLine(author.email()).replaceAll("[<>]", "").strip(),
                time.isBefore(Instant.EPOCH) ? Instant.EPOCH : time,
                ZoneOffset.UTC);
    }

    public static Author authorOf(RevCommit commit) {
        PersonIdent person = commit.getAuthorIdent();
        return person == null || person.getName().isBlank()
                ? Author.UNKNOWN
                : new Author(Text.oneLine(person.getName()), Text.oneLine(person.getEmailAddress()));
    }
}
