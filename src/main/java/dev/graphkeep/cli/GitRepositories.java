package dev.graphkeep.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;

/** Finds the Git repository that a person is working in. */
final class GitRepositories {
    private GitRepositories() {}

    static Repository around(Path folder) throws IOException {
        FileRepositoryBuilder builder = new FileRepositoryBuilder().findGitDir(folder.toFile());
        if (builder.getGitDir() == null) {
            throw new CommandFailed(folder + " is not in a Git repository");
        }
        Repository repository = builder.setMustExist(true).build();
        if (repository.isBare()) {
            repository.close();
            throw new CommandFailed(folder + " is not in a Git working tree");
        }
        return repository;
    }
}
