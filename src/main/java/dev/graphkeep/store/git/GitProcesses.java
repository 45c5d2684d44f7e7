package dev.graphkeep.store.git;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Looks for running Git programs. Git closes a lock file while it waits for an editor, so the file shows no owner. */
final class GitProcesses {
    private GitProcesses() {}

    /** Whether one may be working in any of some folders. One whose working folder cannot be seen counts. */
    static boolean mayWorkIn(List<Path> folders) {
        return ProcessHandle.allProcesses()
                .filter(GitProcesses::isGit)
                .anyMatch(process -> mayWorkIn(process, folders));
    }

    /** Whether one is running {@code git commit} there. */
    static boolean mayCommitIn(List<Path> folders) {
        return ProcessHandle.allProcesses()
                .filter(GitProcesses::isGit)
                .filter(process -> List.of(process.info().arguments().orElse(new String[0]))
                        .contains("commit"))
                .anyMatch(process -> mayWorkIn(process, folders));
    }

    private static boolean isGit(ProcessHandle process) {
        return process.info()
                .command()
                .filter(command -> command.matches("(.*[/\\\\])?git(-[\\w-]+)?(\\.exe)?"))
                .isPresent();
    }

    private static boolean mayWorkIn(ProcessHandle process, List<Path> folders) {
        try {
            Path working = Files.readSymbolicLink(Path.of("/proc", String.valueOf(process.pid()), "cwd"));
            for (Path folder : folders) {
                if (working.startsWith(folder.toRealPath().toString())) {
                    return true;
                }
            }
            return false;
        } catch (IOException e) {
            return process.isAlive();
        }
    }
}
