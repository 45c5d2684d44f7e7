package dev.graphkeep.remote.git;

import static java.util.Objects.requireNonNullElse;

import dev.graphkeep.document.Text;
import dev.graphkeep.store.git.JGitSetup;
import java.io.File;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.eclipse.jgit.errors.NoRemoteRepositoryException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.NullProgressMonitor;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Ref;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.lib.RepositoryCache;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;
import org.eclipse.jgit.transport.FetchConnection;
import org.eclipse.jgit.transport.PushResult;
import org.eclipse.jgit.transport.RemoteRefUpdate;
import org.eclipse.jgit.transport.SshTransport;
import org.eclipse.jgit.transport.Transport;
import org.eclipse.jgit.transport.TransportHttp;
import org.eclipse.jgit.util.FS;
import org.jspecify.annotations.Nullable;

/**
 * One branch of a remote, in a temporary repository. It holds nothing that cannot be fetched again, so a crash needs no
 * recovery here. One thread uses it at a time.
 */
public final class Clone implements AutoCloseable {
    /** Each fetch and push leaves files, and cloning again is simpler than collecting them. */
    private static final int MOST_TRANSFERS = 500;

    private final RemoteAddress address;
    private final String branch;
    private final Duration timeout;
    private final ScratchFolder scratch;
    private final Repository repository;
    private final Optional<SshSessions> ssh;
    private final Set<ObjectId> fetched = new HashSet<>();
    private int transfers;
    private @Nullable Tip tip;

    /**
     * Where a branch stands.
     *
     * @param commit its last commit. For a branch that does not exist it is that of the default branch, so that a new
     *     branch can be merged into that, and in an empty repository it is null.
     * @param ancestors that commit and all before it
     */
    public record Tip(@Nullable ObjectId commit, boolean exists, Set<ObjectId> ancestors) {}

    /** {@code timeout} is how long the remote may be silent. */
    public Clone(RemoteAddress address, String branch, Duration timeout) throws IOException {
        JGitSetup.install();
        this.address = address;
        this.branch = branch;
        this.timeout = timeout;
        this.scratch = new ScratchFolder();
        this.repository = new FileRepositoryBuilder()
                .setGitDir(scratch.path().resolve("clone.git").toFile())
                .setBare()
                .build();
        repository.create(true);
        this.ssh = address.sshKey().map(key -> new SshSessions(key, scratch.path()));
    }

    public Repository repository() {
        return repository;
    }

    /** False once a new clone would take much less room, or something has cleaned the temporary folder. */
    public boolean isFitForUse() {
        return transfers <= MOST_TRANSFERS && repository.getObjectDatabase().exists();
    }

    private Transport open() throws IOException {
        Transport transport = Transport.open(repository, address.uri());
        transport.setTimeout((int) Math.max(1, timeout.toSeconds()));
        if (transport instanceof TransportHttp http) {
            address.caFile().map(TrustingConnections::new).ifPresent(http::setHttpConnectionFactory);
            http.setCredentialsProvider(address.token().isEmpty() ? null : new HttpSignIn(address));
        } else if (transport instanceof SshTransport secure) {
            ssh.orElseThrow().serve(secure);
        }
        return transport;
    }

    /** Fetches the branch, if it has moved. */
    public Tip fetch() throws IOException {
        List<String> candidates = List.of(
                Constants.R_HEADS + branch, Constants.HEAD, Constants.R_HEADS + "main", Constants.R_HEADS + "master");
        Optional<Ref> found;
        try (Transport transport = open();
                FetchConnection connection = transport.openFetch(List.of(), candidates.toArray(String[]::new))) {
            found = candidates.stream()
                    .map(connection::getRef)
                    .filter(ref -> ref != null && ref.getObjectId() != null)
                    .findFirst();
            if (found.isPresent() && !fetched.contains(found.get().getObjectId())) {
                connection.fetch(NullProgressMonitor.INSTANCE, List.of(found.get()), Set.copyOf(fetched));
                fetched.add(found.get().getObjectId());
                transfers++;
            }
        } catch (IOException e) {
            throw failure("fetched from", e);
        }
        ObjectId commit = found.map(Ref::getObjectId).orElse(null);
        Tip last = tip;
        tip = new Tip(
                commit,
                found.filter(ref -> ref.getName().equals(candidates.get(0))).isPresent(),
                last != null && Objects.equals(last.commit(), commit) ? last.ancestors() : ancestorsOf(commit));
        return tip;
    }

    private Set<ObjectId> ancestorsOf(@Nullable ObjectId commit) throws IOException {
        Set<ObjectId> ancestors = new HashSet<>();
        try (RevWalk walk = new RevWalk(repository)) {
            walk.setRetainBody(false);
            if (commit != null) {
                walk.markStart(walk.parseCommit(commit));
            }
            for (RevCommit next = walk.next(); next != null; next = walk.next()) {
                ancestors.add(next.copy());
            }
        }
        return ancestors;
    }

    /**
     * Moves the branch from where it was fetched to a later commit. It is never forced.
     *
     * @return false if someone else has moved the branch meanwhile
     */
    public boolean push(Tip from, ObjectId commit) throws IOException {
        requireNotCheckedOut();
        RemoteRefUpdate update = new RemoteRefUpdate(
                repository,
                commit.name(),
                commit,
                Constants.R_HEADS + branch,
                false,
                null,
                from.exists() ? from.commit() : ObjectId.zeroId());
        PushResult result;
        try (Transport transport = open()) {
            transfers++;
            result = transport.push(NullProgressMonitor.INSTANCE, List.of(update));
        } catch (IOException e) {
            throw failure("pushed to", e);
        }
        if (update.getStatus() == RemoteRefUpdate.Status.OK
                || update.getStatus() == RemoteRefUpdate.Status.UP_TO_DATE) {
            fetched.add(commit);
            return true;
        }
        Tip now = fetch();
        if (Objects.equals(now.commit(), from.commit()) && now.exists() == from.exists()) {
            throw failure(address.forErrors() + " refused the push to " + branch + ": "
                    + requireNonNullElse(update.getMessage(), update.getStatus().name()) + " " + result.getMessages());
        }
        return false;
    }

    /** Git would refuse this itself, but a local push does not go through Git. */
    private void requireNotCheckedOut() throws IOException {
        if (address.kind() != RemoteAddress.Kind.LOCAL) {
            return;
        }
        File gitFolder = RepositoryCache.FileKey.resolve(new File(address.uri().getPath()), FS.DETECTED);
        try (Repository local = new FileRepositoryBuilder()
                .setGitDir(gitFolder)
                .setMustExist(true)
                .build()) {
            if (!local.isBare() && (Constants.R_HEADS + branch).equals(local.getFullBranch())) {
                throw failure(
                        address + " has " + branch
                                + " checked out, and a push would leave its files behind. Use a bare repository, or another branch");
            }
        }
    }

    private RemoteException failure(String verb, IOException cause) {
        Set<String> reasons = new LinkedHashSet<>();
        for (Throwable each = cause; each != null && reasons.size() < 4; each = each.getCause()) {
            String reason = requireNonNullElse(
                            each.getMessage(), each.getClass().getSimpleName())
                    .replace(address + ": ", "");
            if (reasons.stream().noneMatch(known -> known.contains(reason))) {
                reasons.add(reason);
            }
        }
        if (reasons.contains("Server key did not validate")) {
            reasons.add("knownHosts lacks this host, or has another key for it");
        }
        if (reasons.stream().anyMatch(reason -> reason.contains("no keys to try"))) {
            reasons.add("sshKey is no private key, or sshPassphrase is wrong");
        }
        return failure(address.forErrors() + " cannot be " + verb + ": "
                + (cause instanceof NoRemoteRepositoryException
                        ? "there is no repository there, or none that may be read: "
                        : "")
                + String.join(": ", reasons));
    }

    private RemoteException failure(String message) {
        String line = Text.oneLine(address.scrub(message).replace(address.toString(), address.forErrors()))
                .strip();
        return new RemoteException(line.substring(0, Math.min(line.length(), 1000)));
    }

    @Override
    public void close() {
        ssh.ifPresent(SshSessions::close);
        repository.close();
        scratch.close();
    }
}
