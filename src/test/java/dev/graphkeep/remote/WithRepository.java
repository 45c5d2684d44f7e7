package dev.graphkeep.remote;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A bare repository, a person's clone of it, and environments that sync with it. */
abstract class WithRepository {
    static final String TRIAGE = "desk/nodes/triage.yaml";

    @TempDir
    Path root;

    Git bare;
    Git person;
    private final List<Site> sites = new ArrayList<>();

    @BeforeEach
    void makeRepository() {
        bare = new Git(root.resolve("graphs.git"));
        bare.run("init", "-q", "--bare", "-b", "main");
        person = new Git(root.resolve("clone"));
        person.run("init", "-q", "-b", "main");
        person.run("remote", "add", "origin", bare.folder().toString());
    }

    @AfterEach
    void stopSites() {
        sites.forEach(Site::close);
    }

    /** The settings for the store of that name, which are the same each time. */
    Stream<String> store(String name) {
        return Stream.of("GRAPH_DATA_PATH", root.resolve(name).toString());
    }

    Site site(String name, String direction, String... more) {
        Site site = new Site(Stream.of(
                        store(name),
                        Stream.of("url", bare.folder().toString(), "direction", direction),
                        Arrays.stream(more))
                .flatMap(pairs -> pairs)
                .toArray(String[]::new));
        sites.add(site);
        return site;
    }

    /** An environment that has made {@code desk} and pushed it. */
    Site pushed(String direction, String... more) {
        Site site = site("dev", direction, more).create("desk");
        site.sync();
        return site;
    }

    /** An environment that has pulled what another pushed. */
    Site pulled(String... more) {
        pushed("push");
        Site site = site("prod", "pull", more);
        site.sync();
        return site;
    }

    Path file(String path) {
        return person.folder().resolve(path);
    }

    void pull() {
        person.run("pull", "-q", "--no-rebase", "origin", "main");
    }

    /** Someone pulls, changes files, commits and pushes. */
    void commit(String author, String message, Runnable change) {
        person.attempt("pull", "-q", "--no-rebase", "origin", "main");
        change.run();
        commitHere(author, message);
        person.run("push", "-q", "origin", "HEAD:main");
    }

    void commitHere(String author, String message) {
        person.run("add", "-A");
        person.run("commit", "-qm", message, "--author", author + " <" + author + "@example.com>");
    }

    void editTriage(String author, String from, String to) {
        commit(author, "Now " + to, () -> Folders.edit(file(TRIAGE), from, to));
    }

    /** Each commit's author and subject, oldest first. */
    List<String> log() {
        return bare.run("log", "--reverse", "--format=%an: %s", "main").lines().toList();
    }

    String stored(String path) {
        return bare.run("show", "main:" + path);
    }

    static String heldFor(JsonNode answer, String graph) {
        assertThat(answer.get("held"))
                .as(answer.toString())
                .extracting(held -> held.get("graph").asText())
                .containsExactly(graph);
        return answer.at("/held/0/reason").asText();
    }
}
