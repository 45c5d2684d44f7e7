package dev.graphkeep.testing;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.config.keys.writer.openssh.OpenSSHKeyPairResourceWriter;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.server.Environment;
import org.apache.sshd.server.ExitCallback;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.command.Command;

/** An SSH server on loopback that lets one key run the real {@code git} on a bare repository. */
public final class SshHost implements AutoCloseable {
    private final Path folder;
    private final SshServer server = SshServer.setUpDefaultServer();

    public SshHost(Path folder) throws IOException {
        this.folder = folder;
        repository().run("init", "-q", "--bare", "-b", "main");
        KeyPair host = newKey();
        KeyPair user = writeKey(key());
        server.setHost("127.0.0.1");
        server.setKeyPairProvider(KeyPairProvider.wrap(host));
        server.setPublickeyAuthenticator((name, given, session) -> KeyUtils.compareKeys(given, user.getPublic()));
        server.setCommandFactory(
                (channel, line) -> new GitCommand(line.startsWith("git-upload-pack") ? "upload-pack" : "receive-pack"));
        server.start();
        Folders.write(
                knownHosts(),
                "[127.0.0.1]:" + server.getPort() + " " + PublicKeyEntry.toString(host.getPublic()) + "\n");
    }

    private static KeyPair newKey() throws IOException {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(256);
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IOException(e);
        }
    }

    /** Writes a new private key in OpenSSH's form. */
    public static KeyPair writeKey(Path file) throws IOException {
        KeyPair pair = newKey();
        try (OutputStream out = Files.newOutputStream(file)) {
            OpenSSHKeyPairResourceWriter.INSTANCE.writePrivateKey(pair, "test", null, out);
        } catch (GeneralSecurityException e) {
            throw new IOException(e);
        }
        return pair;
    }

    public Git repository() {
        return new Git(folder.resolve("graphs.git"));
    }

    public Path key() {
        return folder.resolve("id_ecdsa");
    }

    public Path knownHosts() {
        return folder.resolve("known");
    }

    public String url() {
        return "ssh://git@127.0.0.1:" + server.getPort() + "/graphs.git";
    }

    @Override
    public void close() throws IOException {
        server.stop(true);
    }

    private final class GitCommand implements Command {
        private final String service;
        private InputStream in;
        private OutputStream out;
        private ExitCallback exit;

        GitCommand(String service) {
            this.service = service;
        }

        @Override
        public void start(ChannelSession channel, Environment environment) throws IOException {
            Process process = new ProcessBuilder(
                            "git", service, repository().folder().toString())
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            Stores.ON_NEW_THREADS.execute(() -> pump(in, process.getOutputStream()));
            Stores.ON_NEW_THREADS.execute(() -> {
                pump(process.getInputStream(), out);
                exit.onExit(process.onExit().join().exitValue());
            });
        }

        private static void pump(InputStream from, OutputStream to) {
            try (to) {
                byte[] buffer = new byte[8192];
                for (int count = from.read(buffer); count >= 0; count = from.read(buffer)) {
                    to.write(buffer, 0, count);
                    to.flush();
                }
            } catch (IOException e) {
                // The other end has gone.
            }
        }

        @Override
        public void setInputStream(InputStream given) {
            in = given;
        }

        @Override
        public void setOutputStream(OutputStream given) {
            out = given;
        }

        @Override
        public void setErrorStream(OutputStream given) {}

        @Override
        public void setExitCallback(ExitCallback given) {
            exit = given;
        }

        @Override
        public void destroy(ChannelSession channel) {}
    }
}
