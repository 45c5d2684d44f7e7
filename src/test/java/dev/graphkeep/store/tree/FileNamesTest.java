package dev.graphkeep.store.tree;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.testing.RandomGraphs;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FileNamesTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"a b/c|a%20b%2Fc.yaml", "$self|%24self.yaml", "é+|%C3%A9%2B.yaml", "(x)!~_-.|(x)!~_-..yaml"})
    void aNameIsTheIdsEncodeUriComponent(String id, String name) {
        assertThat(FileNames.nameFor(id, ".yaml", taken -> false)).isEqualTo(name);
    }

    @ParameterizedTest
    @ValueSource(strings = {"..", ".git", "con", "LPT1.txt", "a*b"})
    void anUnsafeNameGetsAHash(String id) {
        assertThat(FileNames.nameFor(id, ".yaml", taken -> false)).matches("[^.*]+\\+[0-9a-f]{16}\\.yaml");
    }

    @Property(seed = "1", tries = 500)
    void everyIdHasASafeNameOfItsOwn(@ForAll long seed) {
        RandomGraphs random = new RandomGraphs(seed);
        check("x".repeat(random.below(3) * 95) + random.text() + "y");
    }

    static void check(String id) {
        String name = FileNames.nameFor(id, ".yaml", taken -> false);
        assertThat(name).matches("[A-Za-z0-9%_!~'()+-][A-Za-z0-9%_!~'()+.-]*").hasSizeLessThanOrEqualTo(200);
        assertThat(Slot.Kind.of("nodes/" + name)).contains(Slot.Kind.NODE);
        assertThat(FileNames.idOf(name).orElse(id)).isEqualTo(id);
        assertThat(FileNames.nameFor(id, ".yaml", name::equalsIgnoreCase))
                .isNotEqualToIgnoringCase(name)
                .hasSizeLessThanOrEqualTo(200);
        assertThat(FileNames.idOf(id + ".yaml").orElse(id)).isNotEmpty();
    }
}
