package dev.graphkeep.graph.merge;

import static dev.graphkeep.graph.merge.TwoSides.at;
import static dev.graphkeep.graph.merge.TwoSides.set;
import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Layout and editor state never conflict, and a position stays with the parent that it is relative to. */
class LayoutMergeTest {
    private static final String BASE = """
   attributes: {viewport: {x: 0, y: 0}, reactFlowOriginal: {flow: {viewport: {x: 0, y: 0}}}}
   nodes:
     - {id: g, template: subgraph, position: {x: 1000, y: 1000}}
     - {id: h, template: subgraph}
     - {id: n, template: t, position: {x: 900, y: 900}, style: {color: red}}
   edges: [{source: n, target: h}]
   """;
    private static final String NUDGE = set("n", "/position", "{x: 910, y: 905}");

    private static String into(String group, int xy) {
        return set("n", "/parentId", group) + "," + set("n", "/position", "{x: " + xy + ", y: " + xy + "}") + ","
                + set("n", "/extent", "parent");
    }

    @Test
    void theSideThatChangedTheParentGivesThePositionWhicheverIsLater() {
        TwoSides sides = TwoSides.of(BASE, NUDGE, into("g", 20));
        assertThat(sides.clean())
                .isEqualTo(sides.theirs())
                .isEqualTo(sides.swapped().clean());
    }

    @Test
    void choosingAParentChoosesItsPosition() {
        TwoSides sides = TwoSides.of(BASE, into("g", 20), into("h", 30));
        assertThat(sides.places()).containsExactly("n/parentId");
        assertThat(List.of(sides.taking("ours"), sides.taking("theirs"), sides.taking("base")))
                .containsExactly(sides.ours(), sides.theirs(), sides.base());
        TwoSides removed = TwoSides.of(BASE, into("g", 20), "{op: removeNode, id: g}," + NUDGE);
        assertThat(List.of(removed.taking("ours"), removed.taking("theirs")))
                .containsExactly(removed.ours(), removed.theirs());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"/width", "/height", "/style/width", "/style/height", "/zIndex", "/graphkeepOrder", "/measured"})
    void theLaterSizeOrOrderWinsAndYieldsToARemoval(String path) {
        TwoSides sides = TwoSides.of(BASE, set("n", path, "1"), set("n", path, "2"));
        assertThat(sides.clean()).isEqualTo(sides.ours());
        assertThat(TwoSides.of(BASE, set("n", path, "1"), "{op: removeNode, id: n}")
                        .clean()
                        .nodes())
                .containsOnlyKeys("g", "h");
    }

    @Test
    void aColourOrASettingOfTheSameNameIsNoLayout() {
        assertThat(TwoSides.of(
                                BASE,
                                set("n", "/style/color", "blue") + "," + set("n", "/config", "{width: 1}"),
                                set("n", "/style/color", "green") + "," + set("n", "/config", "{width: 2}"))
                        .places())
                .containsExactly("n/style/color", "n/config/width");
    }

    @Test
    void aSelectedEdgeYieldsToItsRemovalOrItsNodes() {
        for (String removal : List.of("{op: removeEdge, id: n-__h-}", "{op: removeNode, id: h}")) {
            TwoSides sides = TwoSides.of(BASE, "{op: putEdge, edge: {source: n, target: h, selected: true}}", removal);
            assertThat(sides.clean())
                    .isEqualTo(sides.theirs())
                    .isEqualTo(sides.swapped().clean());
        }
    }

    @Test
    void theLaterViewportWinsWholeAndYieldsToARemoval() {
        String panned =
                "{op: setProperties, attributes: {viewport: %1$s, reactFlowOriginal: {flow: {viewport: %1$s}}}}";
        TwoSides sides = TwoSides.of(BASE, panned.formatted("{x: 1, y: 0}"), panned.formatted("{x: 2, y: 2}"));
        assertThat(sides.clean()).isEqualTo(sides.ours());
        assertThat(TwoSides.of(BASE, panned.formatted("{x: 1, y: 0}"), "{op: setProperties, attributes: {}}")
                        .clean()
                        .properties()
                        .attributes()
                        .has("reactFlowOriginal"))
                .isFalse();
    }

    @Test
    void twoNewNodesWithOneIdAndDifferentTemplatesAreNotMixed() {
        TwoSides sides = TwoSides.of(
                BASE,
                "{op: putNode, node: {id: x, template: a, config: {p: 1}}}",
                "{op: putNode, node: {id: x, template: b, config: {q: 1}}}");
        assertThat(at(sides.taking("theirs"), "x", "/config")).isEqualTo(json("{q: 1}"));
        assertThat(sides.taking("base")).isEqualTo(sides.base());
    }

    @Test
    void twoNewNodesWithOneIdMergeOnlyIfOneIsTheOtherWithMore() {
        String added = "{op: putNode, node: {id: x, template: t, data: %s}}";
        assertThat(TwoSides.of(BASE, added.formatted("{url: u}"), added.formatted("{prompt: p}"))
                        .places())
                .containsExactly("x");
        TwoSides more = TwoSides.of(BASE, added.formatted("{url: u, prompt: p}"), added.formatted("{prompt: p}"));
        assertThat(more.clean()).isEqualTo(more.ours());
    }
}
