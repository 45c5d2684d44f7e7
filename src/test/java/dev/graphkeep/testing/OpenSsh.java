package dev.graphkeep.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * OpenSSH's own server on loopback, for the user who runs the tests. {@code sshd} must be on the PATH or in /usr/sbin.
 */
public final class OpenSsh implements AutoCloseable {
    private final Path folder;
    private final int port = Server.freePort();
    private final Process process;

    public OpenSsh(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
        Folders.write(folder.resolve("authorized"), "");
        for (String type : List.of("ed25519", "rsa")) {
            Programs.run(
                    "ssh-keygen",
                    "-q",
                    "-t",
                    type,
                    "-N",
                    "",
                    "-f",
                    folder.resolve("host_" + type).toString());
        }
        List<String> command =
                new ArrayList<>(List.of(Programs.find("sshd").toString(), "-D", "-e", "-f", "/dev/null"));
        Stream.of(
                        "ListenAddress=127.0.0.1:" + port,
                        "HostKey=" + folder.resolve("host_ed25519"),
                        "HostKey=" + folder.resolve("host_rsa"),
                        "AuthorizedKeysFile=" + folder.resolve("authorized"),
                        "PidFile=none",
                        "StrictModes=no",
                        "PasswordAuthentication=no",
                        "KbdInteractiveAuthentication=no")
                .forEach(option -> command.addAll(List.of("-o", option)));
        Path log = folder.resolve("log");
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        await().until(() -> !process.isAlive() || Folders.text(log).contains("Server listening"));
        assertThat(process.isAlive()).as(Folders.text(log)).isTrue();
    }

    /** A new key that may sign in, as {@code ssh-keygen} makes it. */
    public Path newKey(String type, String passphrase) {
        Path key = folder.resolve("id_" + UUID.randomUUID());
        Programs.run(Stream.concat(
                        Stream.of("ssh-keygen", "-q", "-N", passphrase, "-f", key.toString(), "-t"),
                        Arrays.stream(type.split(" ")))
                .toArray(String[]::new));
        Folders.write(
                folder.resolve("authorized"),
                Folders.text(folder.resolve("authorized")) + Folders.text(Path.of(key + ".pub")));
        return key;
    }

    /** One of the host's keys, as {@code ssh-keyscan} gives it, with the host's name hashed. */
    public Path knownHosts(String type) {
        Path file = folder.resolve("known_" + type);
        Folders.write(file, Programs.run("ssh-keyscan", "-H", "-t", type, "-p", String.valueOf(port), "127.0.0.1"));
        return file;
    }

    public String urlOf(Path repository) {
        return "ssh://" + System.getProperty("user.name") + "@127.0.0.1:" + port + repository;
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }
}
