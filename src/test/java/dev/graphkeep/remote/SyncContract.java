package dev.graphkeep.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.Bookkeeping;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What Git sync does on every back end. */
abstract class SyncContract extends WithRepository {
    @Test
    void eachNewlyActiveVersionIsACommitByItsAuthorAndDraftsAreNot() {
        Site dev = site("dev", "push").create("desk");
        dev.set("model", "old");
        dev.sync();
        dev.set("model", "large", Site.by("bo", "Use the large model\n\nIt sorts better."));
        dev.set("temperature", 1, Site.by("bo", "Not ready").asDraft());
        dev.activate(dev.set("temperature", 2, Site.by("dee", "Warmer").asDraft()));
        dev.sync();
        dev.activate(3);
        dev.set("temperature", 3, Site.by("bo", "Not ready either").asDraft());
        dev.sync();

        assertThat(log())
                .containsExactly(
                        "ada: Set model to old",
                        "bo: Use the large model",
                        "dee: Warmer",
                        "cleo: Roll desk back to version 3");
        assertThat(bare.run("log", "-1", "--format=%ae %b", "main~2")).isEqualTo("bo@example.com It sorts better.");
        assertThat(bare.run("diff", "--shortstat", "main~3", "main"))
                .isEqualTo(" 1 file changed, 1 insertion(+), 1 deletion(-)");
        assertThat(bare.run("fsck", "--strict")).isEmpty();
        dev.assertQuiet();
    }

    @Test
    void aPullKeepsLocalVariablesAndAHotfixAndWaitsAsADraft() {
        Site dev = site("dev", "push", "localVariables", "env.*").create("desk");
        dev.setVariable("env.url", "dev.example.com");
        dev.sync();
        Site prod = site("prod", "pull", "localVariables", "env.*");
        prod.sync();
        assertThat(prod.head().standing().activeVersion()).isZero();
        prod.setVariable("env.url", "prod.example.com");
        long hotfix = prod.set("temperature", 1);
        editTriage("bo", "Be brief.", "Be exact.");
        commit(
                "dee",
                "A URL slipped in",
                () -> Folders.edit(file("desk/variables.yaml"), "kind", "warm\n- key: env.url\n  value: wrong"));

        JsonNode answer = prod.sync();

        assertThat(bare.run("log", "-p", "main")).doesNotContain("dev.example.com");
        assertThat(answer.get("pulled").findValuesAsText("version")).containsExactly("4", "5");
        assertThat(prod.history()).endsWith("bo: Now Be exact.", "dee: A URL slipped in");
        assertThat(prod.setting("prompt")).endsWith("Be exact.\n");
        assertThat(prod.setting("temperature")).isEqualTo("1");
        assertThat(prod.head().graph().variables().toJson())
                .isEqualTo(Fixtures.json("[{key: tone, value: warm}, {key: env.url, value: prod.example.com}]"));
        assertThat(prod.head().standing().activeVersion()).isEqualTo(hotfix);
        prod.assertQuiet();
    }

    @Test
    void changesGoBothWaysAndNothingEchoes() {
        Site dev = pushed("both", "activate", "true");
        Site other = site("other", "both", "activate", "true");
        other.sync();
        dev.set("model", "large");
        other.set("temperature", 1, Site.by("bo", "Warmer"));

        Stream.of(dev, other, dev).forEach(Site::sync);

        assertThat(log()).containsExactly("ada: Start desk", "ada: Set model to large", "bo: Warmer");
        assertThat(dev.graphkeep.graphs().active(Site.DESK).graph())
                .isEqualTo(other.graphkeep.graphs().active(Site.DESK).graph());
        assertThat(List.of(dev.setting("model"), dev.setting("temperature"))).containsExactly("large", "1");
        Stream.of(dev, other).forEach(Site::assertQuiet);
    }

    @Test
    void aRemovedFolderHidesTheGraphAndARevertShowsItAgain() {
        Site prod = pulled("activate", "true");
        commit("bo", "Retire the desk", () -> {
            Folders.write(file("README.md"), "Graphs");
            Folders.delete(file("desk"));
        });

        assertThat(prod.sync().at("/pulled/0/deleted").asBoolean()).isTrue();
        assertThat(prod.shows("desk")).isFalse();
        assertThat(prod.history()).containsExactly("ada: Start desk");
        prod.assertQuiet();

        commit("bo", "Bring it back", () -> person.run("checkout", "HEAD~", "desk"));
        prod.sync();
        assertThat(prod.graphkeep.graphs().active(Site.DESK).graph().nodes()).hasSize(3);
    }

    @Test
    void awkwardValuesAndIdsArriveExactly() {
        Site dev = site("dev", "push").save("hard", Fixtures.hardGraph());
        dev.sync();
        Site prod = site("prod", "pull");
        prod.sync();

        Fixtures.assertHolds(
                prod.graphkeep.graphs().head(GraphKey.of("hard")).snapshot().toJson(), Fixtures.hardGraph());
        assertThat(bare.run("fsck", "--strict")).isEmpty();
    }

    @Test
    void serversOnOneStoreMakeEachCommitAndEachVersionOnce() {
        List<Site> servers = List.of(
                pushed("both", "activate", "true"),
                site("dev", "both", "activate", "true"),
                site("dev", "both", "activate", "true"));
        for (int round = 1; round <= 3; round++) {
            servers.get(round - 1).set("temperature", round);
            int number = round;
            commit(
                    "bo",
                    "Add " + round,
                    () -> Folders.write(file("desk/nodes/n" + number + ".yaml"), "template: agent"));
            servers.stream()
                    .map(server -> CompletableFuture.supplyAsync(server::sync, Stores.ON_NEW_THREADS))
                    .toList()
                    .forEach(CompletableFuture::join);
        }

        assertThat(log()).hasSize(7).doesNotHaveDuplicates();
        assertThat(servers.get(0).history()).hasSize(7).doesNotHaveDuplicates();
    }

    @Test
    void oneSyncRunsAtATimeAmongTheServersOnAStore() {
        Bookkeeping one = site("dev", "push").graphkeep.store().bookkeeping();
        Bookkeeping other = site("dev", "push").graphkeep.store().bookkeeping();
        Function<String, Boolean> tryOther = group -> other.exclusively(group, Deadline.in(Duration.ZERO), () -> true);

        one.exclusively("a", Stores.patiently(), () -> {
            assertThatThrownBy(() -> tryOther.apply("a")).isInstanceOf(StoreException.LockTimeout.class);
            return assertThat(tryOther.apply("b")).isTrue();
        });

        assertThat(tryOther.apply("a")).isTrue();
    }
}
