package dev.graphkeep.document;

import static dev.graphkeep.testing.Fixtures.json;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.RandomGraphs;
import java.io.ByteArrayInputStream;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SyntaxTest {
    @Property(seed = "1", tries = 3000)
    void whatIsWrittenReadsBackToTheLetter(@ForAll long seed, @ForAll Syntax syntax) {
        JsonNode value = new RandomGraphs(seed).object(3);
        assertThat(syntax.read(syntax.write(value)).toString())
                .as(new String(syntax.write(value), UTF_8))
                .isEqualTo(value.toString());
    }

    @Property(seed = "2", tries = 3000)
    void aYamlOnePointOneReaderTakesTextForTheSameText(@ForAll long seed) {
        RandomGraphs random = new RandomGraphs(seed);
        String key = random.text();
        String value = random.text();
        String yaml = new String(Syntax.YAML.write(Json.object().put(key, value)), UTF_8);
        assertThat(new org.yaml.snakeyaml.Yaml().<Map<Object, Object>>load(yaml))
                .as(yaml)
                .isEqualTo(Map.of(key, value));
    }

    @Property(seed = "3", tries = 500)
    void anEditedFileHoldsTheNewValueAndKeepsItsComments(@ForAll long seed) {
        RandomGraphs random = new RandomGraphs(seed);
        ObjectNode after = Json.object().put("id", "a").set("config", random.object(2));
        byte[] original = ("# mine\n"
                        + new String(Syntax.YAML.write(after.deepCopy().set("config", random.object(2))), UTF_8))
                .getBytes(UTF_8);
        byte[] edited = YamlEdit.apply(original, after).orElseThrow();
        assertThat(Json.same(Syntax.YAML.read(edited), after)).isTrue();
        assertThat(new String(edited, UTF_8)).startsWith("# mine");
    }

    @ParameterizedTest
    @EnumSource
    void longKeysStringsAndNumbersAreNotRefused(Syntax syntax) {
        JsonNode value = Json.object()
                .put("k".repeat(60_000), "🙂x".repeat(40_000))
                .put("text", "x".repeat(21_000_000))
                .set("n", json("9".repeat(5000)));
        assertThat(Json.same(syntax.read(syntax.write(value)), value)).isTrue();
    }

    @Test
    void anEmojiOnAnyBufferBoundaryOfTheYamlScannerIsRead() {
        for (int padding = 1010; padding < 1030; padding++) {
            assertThat(json("a: " + "x".repeat(padding) + "🙂".repeat(600))
                            .get("a")
                            .asText())
                    .endsWith("x" + "🙂".repeat(600));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void everyUnicodeEncodingIsReadWithOrWithoutItsMark(String charset) {
        for (Syntax syntax : Syntax.values()) {
            for (String mark : List.of("", Character.toString(0xFEFF))) {
                assertThat(syntax.read((mark + "{\"a\":\r\n \"é🙂\"}\r\n").getBytes(Charset.forName(charset)))
                                .get("a")
                                .asText())
                        .isEqualTo("é🙂");
            }
        }
    }

    @Test
    void yamlIsReadAsPeopleWriteIt() {
        assertThat(json("""
                ---
                # A comment
                base: &base {on: no, day: 2026-01-05, n: +01.50}
                other: {<<: *base, n: 0x1F, none: ~}
                ---
                """).get("other").toString())
                .isEqualTo("{\"on\":\"no\",\"day\":\"2026-01-05\",\"n\":31,\"none\":null}");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "JSON|{\"a\":1,\"a\":2}|Duplicate key \"a\" at line 1, column 8",
                "JSON|{} {}|after the document at line 1, column 4",
                "JSON|{\"a\":[1|ends too soon at line 1",
                "JSON|{} x|at line 1",
                "JSON|[NaN]|'NaN' at line 1",
                "YAML|{a: 1, a: 2}|Duplicate key \"a\" at line 1, column 8",
                "YAML|a: [|Invalid YAML",
                "YAML|a: .inf|quote it",
                "YAML|a: *nope|alias \"nope\"",
                "YAML|&a [*a]|alias \"a\"",
                "YAML|a: !!binary aGk=|has no meaning in JSON",
                "YAML|\"\\uD800\": 1|half of a surrogate pair",
                "YAML|a: {{name}}|A key must be text",
                "YAML|a: \"\\UFFFFFFFF\"|Invalid YAML"
            })
    void whatCannotBeReadIsRefusedWithItsPlace(Syntax syntax, String text, String message) {
        assertThatThrownBy(() -> syntax.read(text.getBytes(UTF_8)))
                .isInstanceOf(DocumentException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @EnumSource
    void invalidUtf8AndDeepNestingAreRefusedWithTheirPlace(Syntax syntax) {
        assertThatThrownBy(() -> syntax.read("[\n \"café\"]".getBytes(ISO_8859_1)))
                .hasMessageContaining("byte 0xE9")
                .hasMessageEndingWith("line 2, column 6");
        assertThatThrownBy(() -> syntax.read("[".repeat(100_000).getBytes(UTF_8), new ReadLimits(200, 0)))
                .hasMessageContaining("deeper than 200");
    }

    @Test
    void aliasesCannotExpandWithoutBound() {
        String laughs = IntStream.range(1, 30)
                .mapToObj(n -> "a%d: &a%d [*a%d, *a%d]\n".formatted(n, n, n - 1, n - 1))
                .collect(Collectors.joining("", "a0: &a0 ha\n", ""));
        assertThatThrownBy(() -> json(laughs)).hasMessageContaining("aliases expand");
    }

    @ParameterizedTest
    @CsvSource({
        "1,1.0,true",
        "100,1e2,true",
        "-0,0.0,true",
        "0.10,1e-1,true",
        "1e999999999999,10e999999999998,true",
        "1,-1,false",
        "9007199254740993,9007199254740992,false"
    })
    void numbersCompareByValue(String a, String b, boolean same) {
        assertThat(Json.same(json(a), json(b))).isEqualTo(same);
    }

    @Property(seed = "4", tries = 3000)
    void bytesAndStreamsAreReadAndRefusedAlike(@ForAll long seed) {
        Random random = new Random(seed);
        List<String> oddities =
                List.of("", "é", "\\ud83d\\ude00", "\\ud83d", "\\ude00", "\\u0000", "😀", "\"", "\n", "ÿ");
        StringBuilder text = new StringBuilder(new String(Syntax.JSON.write(new RandomGraphs(seed).object(2)), UTF_8));
        text.insert(
                text.indexOf("\"", random.nextInt(text.length())) + 1, oddities.get(random.nextInt(oddities.size())));
        byte[] bytes = text.toString().getBytes(UTF_8);
        assertThat(outcome(() -> Syntax.JSON.read(bytes)))
                .isEqualTo(outcome(
                        () -> Syntax.JSON.read(new ByteArrayInputStream(bytes), bytes.length, ReadLimits.STORED)));
    }

    private static Object outcome(Folders.Io<JsonNode> reading) {
        try {
            return Folders.io(reading);
        } catch (DocumentException e) {
            return e.getMessage();
        }
    }
}
