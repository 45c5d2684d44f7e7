package dev.graphkeep.service;

import static dev.graphkeep.testing.Stores.KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Someone who may not publish changes nothing that engines run, whichever way they write. */
class DraftersTest {
    private static final GraphKey FORK = GraphKey.of("fork");
    private static final GraphDocument OTHER =
            GraphDocument.read(Stores.numbered(9).writeTo(Json.object()));

    @TempDir
    Path root;

    private Graphkeep graphkeep;

    @BeforeEach
    void start() {
        graphkeep = new Graphkeep(Stores.settings("GRAPH_DATA_PATH", root.toString()), Runnable::run);
        Stores.save(graphkeep.store(), Stores.numbered(1));
        Stores.save(graphkeep.store(), Stores.numbered(2));
        graphkeep.branches().fork(KEY, Optional.empty(), FORK, Stores.intent(Base.NEW));
        graphkeep.saves().put(FORK, OTHER, Stores.intent(Base.HEAD));
    }

    @AfterEach
    void stop() {
        graphkeep.close();
    }

    private static Intent drafter(Intent.Activation activation) {
        return new Intent(Base.HEAD, Stores.AUTHOR, "", activation, Stores.patiently(), false, Resolutions.NONE, false)
                .by(new Actor("dee", false));
    }

    private List<Function<Intent, Saved>> saves() {
        Saves saves = graphkeep.saves();
        return List.of(
                intent -> graphkeep.branches().merge(KEY, FORK, intent),
                intent -> saves.restore(KEY, 1, intent),
                intent -> saves.put(KEY, OTHER, intent),
                intent -> saves.post(KEY, OTHER, intent),
                intent -> saves.patch(KEY, Fixtures.changes("[{op: setVariable, key: k, value: v}]"), intent),
                intent -> graphkeep
                        .reverts()
                        .revert(KEY, Stores.head(graphkeep.store()).version(), intent),
                intent -> saves.put(GraphKey.of("new"), OTHER, intent),
                intent -> graphkeep.branches().fork(KEY, Optional.empty(), GraphKey.of("trial"), intent));
    }

    private List<String> running() {
        return graphkeep.graphs().activeIn("default", "default", "", 100).items().stream()
                .map(active -> active.id() + active.snapshot().version())
                .toList();
    }

    @Test
    void everySaveIsADraftAndSaysSo() {
        saves().forEach(save -> assertThat(
                        save.apply(drafter(Intent.Activation.IF_CHANGED)).warnings())
                .contains(Publishing.KEPT_AS_DRAFT));

        assertThat(running()).containsExactly("fork2", "g2");
    }

    @Test
    void askingToPublishIsRefusedAlsoForUnchangedContent() {
        saves().forEach(save -> assertThatThrownBy(() -> save.apply(drafter(Intent.Activation.ALWAYS)))
                .isInstanceOf(PublishRefusedException.class));
        graphkeep.saves().put(KEY, OTHER, drafter(Intent.Activation.NEVER));

        assertThatThrownBy(() -> graphkeep.saves().put(KEY, OTHER, drafter(Intent.Activation.ALWAYS)))
                .isInstanceOf(PublishRefusedException.class);
        assertThatThrownBy(() -> graphkeep.saves().activate(KEY, 3, drafter(Intent.Activation.NEVER)))
                .isInstanceOf(PublishRefusedException.class);
        assertThatThrownBy(() -> graphkeep.saves().delete(KEY, drafter(Intent.Activation.NEVER)))
                .isInstanceOf(PublishRefusedException.class);
        assertThat(running()).containsExactly("fork2", "g2");
    }

    @Test
    void aDraftDoesNotBringADeletedGraphBackIntoService() {
        graphkeep.saves().delete(KEY, Stores.intent(Base.HEAD));

        saves().subList(1, 4)
                .forEach(save -> assertThatThrownBy(() -> save.apply(drafter(Intent.Activation.NEVER)))
                        .hasMessageContaining("bring a deleted graph back"));
        assertThat(running()).containsExactly("fork2");
    }

    @Test
    void aConversationHasNoDraftsAndSoCannotBeRestored() {
        GraphKey chat = graphkeep.conversations().create("default", Fields.of(Json.object()), Stores.intent(Base.NEW));

        assertThatThrownBy(() -> graphkeep.saves().restore(chat, 1, drafter(Intent.Activation.NEVER)))
                .hasMessageContaining("conversation");
    }
}
