package dev.graphkeep.remote;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.service.Intent;
import dev.graphkeep.testing.Folders;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two environments and a person edit at random, each their own settings, and sync at random. */
class RandomSyncTest extends WithRepository {
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void noEditIsLostAndAllEndAlike(long seed) {
        Random random = new Random(seed);
        List<Site> sites = List.of(pushed("both", "activate", "true"), site("other", "both"));
        sites.get(1).sync();
        Map<String, String> last = new HashMap<>();
        for (int n = 0; n < 40; n++) {
            int who = random.nextInt(2);
            Site site = sites.get(who);
            String value = "v" + random.nextInt(3);
            switch (random.nextInt(7)) {
                case 0, 1 -> {
                    Intent intent = Site.by("ada", "Edit " + n);
                    site.set("own" + who, value, random.nextBoolean() ? intent.asDraft() : intent);
                    last.put("own" + who, value);
                }
                case 2 -> site.activate(site.head().version());
                case 3 -> {
                    String name = "n" + n;
                    commit("bo", "Add", () -> Folders.write(file("desk/nodes/" + name + ".yaml"), "template: agent"));
                    last.put(name, "");
                }
                default -> assertThat(site.sync().get("held")).isEmpty();
            }
        }
        for (Site site : List.of(sites.get(0), sites.get(1), sites.get(0))) {
            site.sync();
            site.activate(site.head().version());
            site.sync();
        }

        assertThat(sites.get(0).head().graph()).isEqualTo(sites.get(1).head().graph());
        last.forEach((key, value) -> assertThat(
                        value.isEmpty()
                                ? sites.get(0).head().graph().nodes().containsKey(key)
                                : sites.get(0).setting(key).equals(value))
                .as(key)
                .isTrue());
        sites.forEach(Site::assertQuiet);
    }
}
