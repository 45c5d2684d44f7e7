package dev.graphkeep.remote.git;

import java.nio.file.Path;
import java.util.List;
import org.apache.sshd.common.util.security.SecurityUtils;
import org.apache.sshd.common.util.security.bouncycastle.BouncyCastleSecurityProviderRegistrar;
import org.eclipse.jgit.transport.SshTransport;
import org.eclipse.jgit.transport.URIish;
import org.eclipse.jgit.transport.sshd.KeyPasswordProvider;
import org.eclipse.jgit.transport.sshd.SshdSessionFactory;
import org.eclipse.jgit.transport.sshd.SshdSessionFactoryBuilder;
import org.jspecify.annotations.Nullable;

/** SSH with one key and one file of known hosts. The settings, keys and agent of the server's user play no part. */
final class SshSessions implements AutoCloseable {
    static {
        // By name, the provider would be added to the whole JVM, and a redeployed WAR would get the old one's classes.
        SecurityUtils.registerSecurityProvider(new BouncyCastleSecurityProviderRegistrar() {
            @Override
            public boolean isNamedProviderUsed() {
                return false;
            }
        });
    }

    private final SshdSessionFactory factory;

    /** {@code home} is a folder that holds nothing of SSH's. */
    SshSessions(RemoteAddress.SshKey key, Path home) {
        factory = new SshdSessionFactoryBuilder()
                .setHomeDirectory(home.toFile())
                .setSshDirectory(home.toFile())
                .setConfigStoreFactory((folder, file, user) -> null)
                .setConnectorFactory(null)
                .setPreferredAuthentications("publickey")
                .setDefaultIdentities(folder -> List.of(key.file()))
                .setDefaultKnownHostsFiles(folder -> List.of(key.knownHosts()))
                .setKeyPasswordProvider(unused -> new Passphrase(key.passphrase()))
                .build(null);
    }

    void serve(SshTransport transport) {
        transport.setSshSessionFactory(factory);
    }

    private record Passphrase(String text) implements KeyPasswordProvider {
        @Override
        public char[] getPassphrase(URIish key, int attempt) {
            return text.toCharArray();
        }

        @Override
        public void setAttempts(int most) {}

        @Override
        public boolean keyLoaded(URIish key, int attempt, @Nullable Exception failure) {
            return false;
        }
    }

    @Override
    public void close() {
        factory.close();
    }
}
