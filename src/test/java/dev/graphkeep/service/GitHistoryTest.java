package dev.graphkeep.service;

import static dev.graphkeep.testing.Stores.KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.history.Head;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.history.RedactionRefusedException;
import dev.graphkeep.history.Tag;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class GitHistoryTest extends HistoryContract {
    @Override
    String[] backEnd() {
        return new String[] {"GRAPH_STORE", "git"};
    }

    @Test
    void aTagOutlastsACommitThatIsFoundAgain() {
        saveConfig("ada", "{n: 1}");
        graphkeep.tags().set(KEY, "v1", new Tag(1, ""), false, by("ada"));
        saveConfig("ada", "{n: 2}");
        stop();
        // As after a crash between the commit and its line in the index.
        Path index = root.resolve("data/datasets/g/.git/graphkeep/versions.ndjson");
        Folders.write(index, Folders.text(index).lines().limit(2).collect(Collectors.joining("\n", "", "\n")));
        start();

        assertThat(Stores.head(graphkeep.store()))
                .returns(2L, Head::version)
                .extracting(head -> head.standing().tags().keySet())
                .isEqualTo(Set.of("v1"));
    }

    @Test
    void aRedactionIsRefusedWithTheStepsToTake() {
        saveConfig("ada", "{key: sk-secret}");

        assertThatThrownBy(() -> graphkeep.redactor().redact(KEY, new Redaction("sk-secret"), by("ada")))
                .isInstanceOf(RedactionRefusedException.class)
                .hasMessageContaining("bin/graphkeep copy")
                .hasMessageNotContaining("sk-secret");
    }
}
