package dev.graphkeep.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.testing.OpenSsh;
import java.io.IOException;
import java.security.Security;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class OpenSshIT extends WithRepository {
    @ParameterizedTest
    @CsvSource({
        "ed25519,'',ed25519",
        "ed25519,open sesame,rsa",
        "rsa,'',ed25519",
        "ecdsa,open sesame,rsa",
        "rsa -m PEM,'',rsa"
    })
    void theKeysThatOpenSshMakesWork(String type, String passphrase, String hostType) throws IOException {
        try (OpenSsh host = new OpenSsh(root.resolve("ssh"))) {
            Site dev = pushed(
                    "both",
                    "url",
                    host.urlOf(bare.folder()),
                    "sshKey",
                    host.newKey(type, passphrase).toString(),
                    "sshPassphrase",
                    passphrase,
                    "knownHosts",
                    host.knownHosts(hostType).toString());
            editTriage("bo", "small", "large");

            dev.sync();

            assertThat(dev.setting("model")).isEqualTo("large");
            assertThat(Security.getProvider("BC")).isNull();
        }
    }

    @Test
    void aWrongPassphraseIsNamedAndNotRepeated() throws IOException {
        try (OpenSsh host = new OpenSsh(root.resolve("ssh"))) {
            Site dev = site(
                    "dev",
                    "push",
                    "url",
                    host.urlOf(bare.folder()),
                    "sshKey",
                    host.newKey("ed25519", "open sesame").toString(),
                    "sshPassphrase",
                    "hunter2",
                    "knownHosts",
                    host.knownHosts("ed25519").toString());

            assertThatThrownBy(dev::sync).hasMessageContaining("sshPassphrase").hasMessageNotContaining("hunter2");
        }
    }
}
