package dev.graphkeep.store.tree;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import com.code_intelligence.jazzer.junit.FuzzTest;

class FileNamesFuzz {
    @FuzzTest(maxDuration = "60s")
    void everyIdHasASafeNameOfItsOwn(FuzzedDataProvider data) {
        String id = data.consumeRemainingAsString();
        if (!id.isEmpty()) {
            FileNamesTest.check(id);
        }
    }
}
