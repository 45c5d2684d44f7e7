package dev.graphkeep.graph.merge;

import static dev.graphkeep.graph.merge.TwoSides.at;
import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.graph.Graph;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Settling a conflict in a text or a list costs only the part in conflict. */
class HunksTest {
    private static TextNode text(Map<Integer, String> edits) {
        return TextNode.valueOf(IntStream.rangeClosed(1, 100)
                .mapToObj(n -> edits.getOrDefault(n, "line " + n) + "\n")
                .collect(Collectors.joining()));
    }

    private static TwoSides sides(String base, String ours, String theirs) {
        return TwoSides.ofConfig(json(base), json(ours), json(theirs));
    }

    private static JsonNode config(Graph graph) {
        return at(graph, "a", "/config");
    }

    @ParameterizedTest
    @CsvSource({"ours,line mine", "theirs,line other", "base,line 50"})
    void aSideDecidesOnlyTheLineInQuestion(String side, String line) {
        TwoSides sides = TwoSides.ofConfig(
                text(Map.of()), text(Map.of(50, "line mine", 90, "x")), text(Map.of(10, "y", 50, "line other")));
        assertThat(sides.conflicts().at("/0/hunks"))
                .isEqualTo(
                        json(
                                "[{line: 50, column: 1, base: \"line 50\\n\", ours: \"line mine\\n\", theirs: \"line other\\n\"}]"));
        assertThat(config(sides.taking(side))).isEqualTo(text(Map.of(10, "y", 50, line, 90, "x")));
    }

    @Test
    void hunksAreSettledOneByOneAndAllMustBe() {
        TwoSides sides = TwoSides.ofConfig(
                text(Map.of()), text(Map.of(1, "o", 5, "o", 9, "o")), text(Map.of(1, "t", 5, "t", 9, "t")));
        Function<String, JsonNode> answer = more -> json("[{id: a, path: /config, " + more + "}]");
        assertThat(config(sides.settled(answer.apply("hunks: [{side: ours}, {side: theirs}, {value: \"own\\n\"}]"))))
                .isEqualTo(text(Map.of(1, "o", 5, "t", 9, "own")));
        assertThat(config(sides.settled(answer.apply("side: ours, hunks: [{line: 9, side: theirs}]"))))
                .isEqualTo(text(Map.of(1, "o", 5, "o", 9, "t")));
        assertThat(List.of(
                        "hunks: [{line: 9, side: theirs}]",
                        "side: ours, hunks: [{line: 8, side: theirs}]",
                        "side: ours, hunks: [{side: theirs}]",
                        "side: ours, hunks: [{line: 9, theirs: older, side: ours}]"))
                .allSatisfy(unfit -> assertThat(sides.merge(answer.apply(unfit)).conflicts())
                        .as(unfit)
                        .hasSize(1));
        assertThatThrownBy(() -> sides.merge(answer.apply("side: ours, hunks: [{line: 9, value: 7}]")))
                .hasMessageContaining("/resolutions/0/hunks/0/value");
        assertThatThrownBy(() -> sides.merge(answer.apply("hunks: [{side: mine}]")))
                .hasMessageContaining("/resolutions/0/hunks/0");
        assertThatThrownBy(() -> sides.merge(answer.apply("hunks: [{line: 1}]")))
                .hasMessageContaining("side");
    }

    @Test
    void otherWordsOfAProseLineAndNeighbouringLinesOfCodeAreKept() {
        TwoSides prose = sides(
                "Be brief and answer every question in English.",
                "Be kind and answer every question in French.",
                "Be brief and answer every question in German.");
        assertThat(prose.conflicts().at("/0/hunks"))
                .isEqualTo(json("[{line: 1, column: 39, base: English., ours: French., theirs: German.}]"));
        assertThat(config(prose.taking("theirs")).asText()).isEqualTo("Be kind and answer every question in German.");
        assertThat(config(sides("\"a=1;\\nb=1;\\nc=1;\"", "\"a=2;\\nb=2;\\nc=1;\"", "\"a=1;\\nb=3;\\nc=3;\"")
                                .taking("ours"))
                        .asText())
                .isEqualTo("a=2;\nb=2;\nc=3;");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "[42, fixed, 20, 8]|[42, fixed, 30, 8]|[7, fixed, 20, 8]|[7, fixed, 30, 8]",
                "[0, 0, 0]|[1, 0, 0]|[0, 1, 0]|[1, 1, 0]",
                "[{a: 1, b: 1}, [1, 1]]|[{a: 2, b: 1}, [2, 1]]|[{a: 1, b: 3}, [1, 3]]|[{a: 2, b: 3}, [2, 3]]",
                "[\"a\\nb\\nc\", 1]|[\"A\\nb\\nc\", 1]|[\"a\\nb\\nC\", 2]|[\"A\\nb\\nC\", 2]"
            })
    void aListMergesByPositionIfNothingShifted(String base, String ours, String theirs, String merged) {
        assertThat(config(sides(base, ours, theirs).clean()))
                .isEqualTo(json(merged))
                .isEqualTo(config(sides(base, theirs, ours).clean()));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "[1, 2, 3]|[9, 5, 3]|[1, 6, 8]|[{index: 1, base: [2], ours: [5], theirs: [6]}]|[9, 5, 8]|[9, 6, 8]",
                "[a, b, c, d, e]|[n, a, b, X, d, e]|[a, b, Y, d]|[{index: 2, base: [c], ours: [X], theirs: [Y]}]|[n, a, b, X, d]|[n, a, b, Y, d]",
                "[a, b, c]|[n, a, b, c]|[a, b, C]|[{index: 0, base: [], ours: [n], theirs: []}]|[n, a, b, C]|[a, b, C]",
                "[a, b, c, d, e]|[b, c, a, d, e]|[A, b, c, d, E]|[{index: 0, base: [a, b, c], ours: [b, c, a], theirs: [A, b, c]}]|[b, c, a, d, E]|[A, b, c, d, E]"
            })
    void aListThatCollidesOrShiftedHasHunksToo(
            String base, String ours, String theirs, String hunks, String withOurs, String withTheirs) {
        TwoSides sides = sides(base, ours, theirs);
        assertThat(sides.conflicts().at("/0/hunks")).isEqualTo(json(hunks));
        assertThat(config(sides.taking("ours")))
                .isEqualTo(json(withOurs))
                .isEqualTo(config(sides.swapped().taking("theirs")));
        assertThat(config(sides.taking("theirs"))).isEqualTo(json(withTheirs));
    }

    @Property(seed = "3", tries = 2000)
    void anInsertionThatBothSidesMadeIsNeverThereTwice(@ForAll long seed) {
        Random random = new Random(seed);
        String shape = random.nextBoolean() ? "Rule %s.\n\n" : "f%s() {\n  go();\n}\n\n";
        List<String> base = IntStream.range(0, 6).mapToObj(String::valueOf).toList();
        List<String> theirs = new ArrayList<>(base);
        theirs.add(random.nextInt(7), "new");
        List<String> ours = new ArrayList<>(theirs);
        ours.set(ours.indexOf(base.get(random.nextInt(6))), "edited");
        Function<List<String>, TextNode> text = parts -> TextNode.valueOf(parts.stream()
                .map(shape::formatted)
                .collect(Collectors.joining())
                .strip());
        TwoSides sides = TwoSides.ofConfig(text.apply(base), text.apply(ours), text.apply(theirs));
        assertThat(config(sides.places().isEmpty() ? sides.clean() : sides.taking("ours")))
                .isEqualTo(text.apply(ours));
    }

    @Test
    void aLineThatBothRemovedFromARunIsRemovedOnce() {
        TwoSides sides = sides("\"a\\nx\\nx\\nx\\nb\\n\"", "\"A\\nx\\nx\\nb\\n\"", "\"a\\nx\\nx\\nB\\n\"");
        assertThat(config(sides.places().isEmpty() ? sides.clean() : sides.taking("ours"))
                        .asText()
                        .lines()
                        .filter("x"::equals))
                .hasSize(2);
    }

    @ParameterizedTest
    @CsvSource({"ours,a();c();o()", "theirs,a();c();t()", "base,a();c()"})
    void aLastLineWithNoNewlineIsALineLikeAnyOther(String side, String merged) {
        TwoSides sides = sides("\"a()\\nb()\\nc()\"", "\"a()\\nc()\\no()\"", "\"a()\\nb()\\nc()\\nt()\"");
        assertThat(config(sides.taking(side)).asText()).isEqualTo(merged.replace(';', '\n'));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"[{r: b, t: 3}, {r: a, t: 4}]", "[{r: b, t: 3}, {r: c, t: 4}]", "[{r: c, t: 3}, {r: b, t: 2}]"})
    void anEditNeverLandsOnAnElementThatTookItsPlace(String theirs) {
        TwoSides sides = sides("[{r: a, t: 1}, {r: b, t: 2}]", "[{r: a, t: 1, z: 1}, {r: b, t: 2}]", theirs);
        assertThat(List.of(sides.taking("ours"), sides.taking("theirs"))).containsExactly(sides.ours(), sides.theirs());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"side: ours, hunks: [{line: 1, vaule: x}]|vaule", "side: ours, hunk: []|hunks"})
    void aMisspelledFieldOfAResolutionIsRefused(String fields, String named) {
        assertThatThrownBy(
                        () -> sides("a", "b", "c").merge(json("[{id: a, path: /config, note: any, " + fields + "}]")))
                .hasMessageContaining(named);
    }
}
