package dev.graphkeep.document;

import static dev.graphkeep.testing.Fixtures.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.Test;

class YamlEditTest {
    @Test
    void fieldsTakeTheOrderOfTheSaveAndTheirCommentsMoveWithThem() {
        String original = """
      # About the file.
      id: a
      config:
        first: 'one'  # beside
        # About the second.
        second: 2.0
        same: {x: 1, y: 2}
      # The end.
      """;
        JsonNode saved = json("{id: a, config: {second: 2, added: true, first: one, same: {x: 1, y: 2}}}");
        assertThat(YamlEdit.apply(original.getBytes(UTF_8), saved).map(bytes -> new String(bytes, UTF_8)))
                .contains("""
      # About the file.
      id: a
      config:
        # About the second.
        second: 2
        added: true
        first: 'one'  # beside
        same: {x: 1, y: 2}
      # The end.
      """);
    }
}
