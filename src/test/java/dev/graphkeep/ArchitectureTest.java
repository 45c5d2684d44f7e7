package dev.graphkeep;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.graphkeep.testing.Folders;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String ROOT = "dev.graphkeep.";
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.graphkeep");

    /** What each package builds on, from the table in the docs. A package may also use what those build on. */
    private static Map<String, List<String>> arrows() {
        Map<String, List<String>> arrows = new HashMap<>();
        Matcher row = Pattern.compile("(?m)^\\| `([a-z0-9.]+)` \\|[^|]+\\|(.*)\\|$")
                .matcher(Folders.text(Path.of("docs/architecture.md")));
        while (row.find()) {
            arrows.put(
                    row.group(1),
                    Pattern.compile("`([a-z0-9.]+)`")
                            .matcher(row.group(2))
                            .results()
                            .map(name -> name.group(1))
                            .toList());
        }
        return arrows;
    }

    private static Stream<String> reach(String from, Map<String, List<String>> arrows) {
        return Stream.concat(Stream.of(from), arrows.get(from).stream().flatMap(next -> reach(next, arrows)));
    }

    @Test
    void packagesUseOnlyWhatTheDocsSayTheyBuildOn() {
        Map<String, List<String>> arrows = arrows();
        Map<String, List<JavaClass>> byPackage = CLASSES.stream()
                .collect(Collectors.groupingBy(type -> type.getPackageName().substring(ROOT.length())));
        assertThat(byPackage.keySet()).isEqualTo(arrows.keySet());
        byPackage.forEach((name, types) -> assertThat(types.stream()
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                        .map(dependency -> dependency.getTargetClass().getPackageName())
                        .filter(used -> used.startsWith(ROOT))
                        .map(used -> used.substring(ROOT.length()))
                        .distinct())
                .as(name)
                .isSubsetOf(reach(name, arrows).collect(Collectors.toSet())));
    }

    @Test
    void thereAreNoCycles() {
        slices().matching(ROOT + "(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void whatTheCommandLineNeedsRunsWithoutAContainer() {
        noClasses()
                .that()
                .resideOutsideOfPackages(ROOT + "runtime", ROOT + "http", ROOT + "rest")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "jakarta.ejb..",
                        "jakarta.enterprise..",
                        "jakarta.inject..",
                        "jakarta.servlet..",
                        "jakarta.ws..",
                        "org.eclipse.microprofile..")
                .check(CLASSES);
    }

    @Test
    void graphsKnowNothingOfFiles() {
        noClasses()
                .that()
                .resideInAnyPackage(ROOT + "graph..", ROOT + "history")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("java.nio.file..")
                .check(CLASSES);
    }

    @Test
    void everyPackageSaysWhatBelongsInItAndIsNullMarked() {
        assertThat(CLASSES).allMatch(type -> type.getPackage().isAnnotatedWith(NullMarked.class));
    }
}
