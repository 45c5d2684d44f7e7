package dev.graphkeep.routing;

import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConditionTest {
    private static boolean test(String condition, String document) throws Condition.Undecided {
        assertThat(Condition.of(condition).flaw()).isEmpty();
        return Condition.of(condition).test(Map.of("document", Condition.value(json(document)), "metadata", Map.of()));
    }

    /** Each {@code #} is tried as nothing and as {@code .0}, in every combination. */
    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
        document.a / document.b > 0.5          ; {a: 3#, b: 4#}
        document.a / 2# == 1.5                 ; {a: 3#}
        document.p * 1.2 > 100#                ; {p: 100#}
        document.p * 2# - 1# == 198#           ; {p: 99.5}
        document.n % 2# == 1#                  ; {n: 7#}
        document.n % 2# == 1.5                 ; {n: 7.5}
        document.n + 1# == 3#                  ; {n: 2#}
        document.list[document.i] == 'b'       ; {list: [a, b], i: 1#}
        document.list[document.i / 2#] == 'b'  ; {list: [a, b], i: 2#}
        size(document.list) * 1.5 > 2#         ; {list: [a, b]}
        size(document.list) / 4# > 0.4         ; {list: [a, b]}
        document.id % 10# == 3#                ; {id: 9007199254740993#}
        document.end - document.start == 1#    ; {start: 1700000000000000001#, end: 1700000000000000002#}
        document.big * 100# > 1e19             ; {big: 1000000000000000000#}
        string(document.n) == '2'              ; {n: 2#}
        int(document.n / 2#) == 1              ; {n: 3#}
        int(document.n / 10#) == 123456789012345678 ; {n: 1234567890123456789#}
        document.n != 9007199254740992#        ; {n: 9007199254740993#}
        3# / 4# == 0.75 && 100# == 100#        ; {}
        size(document.list) / 2# == 1.5        ; {list: [a, b, c]}
        size(document.list) == 2#              ; {list: [a, b]}
        100# in [100#] && string(1#) == '1'    ; {}
        (true ? 1# : 2.5) == 1#                ; {}
        document.list[1#] == ['a', 'b'][1#]    ; {list: [a, b]}
        double(document.n) == 2#               ; {n: 2#}
        """)
    void howANumberIsSpelledChangesNothing(String condition, String document) throws Condition.Undecided {
        for (String spelled : spellings(condition + "\n" + document)) {
            List<String> parts = spelled.lines().toList();
            assertThat(test(parts.get(0), parts.get(1))).as(spelled).isTrue();
        }
    }

    private static List<String> spellings(String text) {
        return !text.contains("#")
                ? List.of(text)
                : Stream.of("", ".0")
                        .flatMap(ending -> spellings(text.replaceFirst("#", ending)).stream())
                        .toList();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "document.s + '!' == 'ab!'",
                "document.list + [3] == [1, 2, 3]",
                "document.list.map(x, x * 2) == [2, 4]",
                "document.list.filter(x, x > 1) == [2]",
                "document.list.exists_one(x, x == 2)",
                "{'k': document.s}.k == 'ab'",
                "-7 % 2 == -1",
                "timestamp('2026-01-02T00:00:00Z') - duration('24h') == timestamp('2026-01-01T00:00:00Z')",
                "3u / 2u == 1u",
                "b'a' + b'b' == b'ab'",
                "document.none == null && [document.none] == [null]"
            })
    void allElseIsAsCelHasIt(String condition) throws Condition.Undecided {
        assertThat(test(condition, "{s: ab, list: [1, 2], none: null}")).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "document.n / 0 > 1,zero",
        "document.n / 0.0 > 1,zero",
        "document.n % 0.0 > 1,zero",
        "document.s + 1 == 2,overload",
        "document.n * 1e308 * 1e308 > 1,too large"
    })
    void arithmeticWithNoResultIsAnError(String condition, String cause) {
        assertThatThrownBy(() -> test(condition, "{n: 1.5, s: a}"))
                .isInstanceOf(Condition.Undecided.class)
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @ValueSource(strings = {"x + x", "[x, x]", "{1: x, 2: x}", "[x] + [x]", "string(bytes(x) + bytes(x))"})
    void aValueThatKeepsDoublingIsStopped(String doubling) {
        String condition = "size([document.s]" + (".map(x, " + doubling + ")").repeat(30) + ") > 0";
        assertThatThrownBy(() -> test(condition, "{s: some text}"))
                .isInstanceOf(Condition.Undecided.class)
                .hasMessageContaining("builds more than");
    }

    @Test
    void aLargeDocumentMayStillBeWorkedOn() throws Condition.Undecided {
        ObjectNode document = Json.object().put("s", "x".repeat(20 << 20));
        assertThat(Condition.of("size(document.s + '!') > 1")
                        .test(Map.of("document", Condition.value(document), "metadata", Map.of())))
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "((a{1000}){1000}){1000}",
                "((a{1,}b{0,1000}){1000,}[)]\\)){1000}",
                "(a{1000}){10}(?i){1000}\\Q\\E{1000}"
            })
    void aPatternThatWouldCompileToMillionsOfStepsIsRefusedFirst(String pattern) {
        assertThat(Condition.of("document.s.matches(r'" + pattern + "')").flaw())
                .get()
                .asString()
                .contains("pattern is too large");
        assertThatThrownBy(() -> test("matches('a', document.p)", "{p: '" + pattern + "'}"))
                .isInstanceOf(Condition.Undecided.class)
                .hasMessageContaining("pattern is too large");
    }

    @Test
    void ordinaryPatternsWorkAndMixedTypesAreStillRefused() throws Condition.Undecided {
        assertThat(test(
                        "document.s.matches(r'^([0-9a-f]{2,4}-){2}\\x{100}?[{(]{0,90}$') || document.s.matches(document.p)",
                        "{s: ab-cd-, p: x}"))
                .isTrue();
        assertThat(Stream.of("'a' == 1", "'a' == 0.5", "1 + 1", "3 / 4 == 0.75 && 1")
                        .map(text -> Condition.of(text).flaw()))
                .allMatch(Optional::isPresent);
    }

    @Test
    void aHalfTypedConditionIsCalledThat() {
        assertThat(Condition.of("document.x >").flaw()).contains("it ends too soon at line 1, column 13");
    }
}
