package dev.graphkeep.journal;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.graphkeep.testing.Folders;
import java.io.IOException;
import java.nio.file.Path;

class JournalFuzz {
    private final Path folder = Folders.scratch("journal-fuzz");

    @FuzzTest(maxDuration = "60s")
    void aVersionReadsExactlyOrIsRefused(FuzzedDataProvider data) throws IOException {
        byte[] bytes = JournalTest.SOUND;
        for (int edits = data.consumeInt(1, 3); edits > 0; edits--) {
            bytes = JournalTest.splice(
                    bytes,
                    data.consumeInt(0, bytes.length),
                    data.consumeInt(0, 900),
                    data.consumeBytes(data.consumeInt(0, 200)));
        }
        JournalTest.checkReadsExactlyOrRefuses(folder, bytes);
    }
}
