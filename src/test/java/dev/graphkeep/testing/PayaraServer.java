package dev.graphkeep.testing;

import dev.graphkeep.disk.Disk;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A new domain of the full Payara Server, with every listener on loopback, and no data grid or phoning home. */
public final class PayaraServer implements AutoCloseable {
    private static final Path HOME = Path.of("target/servers/payara6/glassfish").toAbsolutePath();

    private final Path domain;
    private final int adminPort = Server.freePort();
    private final int port = Server.freePort();

    /** {@code properties} are system properties of the server. */
    public PayaraServer(String name, Map<String, String> properties) {
        domain = Folders.copy(
                HOME.resolve("domains/domain1"), Folders.scratch(name).resolve("domain"));
        Path config = domain.resolve("config/domain.xml");
        String options = Stream.concat(
                        Stream.of(
                                "-Xmx1g",
                                "-XX:SoftRefLRUPolicyMSPerMB=0",
                                "-XX:TieredStopAtLevel=1",
                                "-Dorg.glassfish.grizzly.http.STRICT_HEADER_VALUE_VALIDATION_RFC_9110=false"),
                        properties.entrySet().stream().map(each -> "-D" + each.getKey() + "=" + each.getValue()))
                .map(option -> "<jvm-options>" + option + "</jvm-options>")
                .collect(Collectors.joining());
        Folders.write(
                config,
                Folders.text(config)
                        .replace("0.0.0.0", "127.0.0.1")
                        .replace("<network-listener port=", "<network-listener address=\"127.0.0.1\" port=")
                        .replace("port=\"8080\"", "port=\"" + port + "\"")
                        .replace("port=\"4848\"", "port=\"" + adminPort + "\"")
                        .replace("port=\"8181\"", "enabled=\"false\" port=\"8181\"")
                        .replace("<jmx-connector ", "<jmx-connector enabled=\"false\" ")
                        .replace("<iiop-listener ", "<iiop-listener enabled=\"false\" ")
                        .replace(
                                "<hazelcast-config-specific-configuration",
                                "<phone-home-runtime-configuration enabled=\"false\"/><hazelcast-config-specific-configuration enabled=\"false\"")
                        // Left out, the broker is added with its defaults, and listens on every address.
                        .replaceFirst(
                                "<transaction-service ",
                                "<jms-service type=\"DISABLED\" default-jms-host=\"none\"><jms-host name=\"none\" host=\"127.0.0.1\"/></jms-service>$0")
                        .replace("<jvm-options>-Xmx512m</jvm-options>", options));
        asadmin("start-domain", "--domaindir", domain.getParent().toString(), "domain");
    }

    private String[] command(String... arguments) {
        return Stream.concat(
                        Stream.of(
                                Path.of(System.getProperty("java.home"), "bin", "java")
                                        .toString(),
                                "-XX:TieredStopAtLevel=1",
                                "-jar",
                                HOME.resolve("lib/client/appserver-cli.jar").toString(),
                                "--host",
                                "127.0.0.1",
                                "--port",
                                String.valueOf(adminPort)),
                        Arrays.stream(arguments))
                .toArray(String[]::new);
    }

    public String asadmin(String... arguments) {
        return Programs.run(command(arguments));
    }

    /** Runs a command that must fail, and returns what it printed. */
    public String refusal(String... arguments) {
        return Programs.fail(command(arguments));
    }

    /** Sets MicroProfile Config properties in one of Payara's sources, such as {@code domain}. */
    public void set(String source, Map<String, String> properties) {
        Path script = domain.resolve("commands.txt");
        Folders.write(
                script,
                properties.entrySet().stream()
                        .map(each -> "set-config-property --source " + source + " --propertyName " + each.getKey()
                                + " --propertyValue " + each.getValue() + "\n")
                        .collect(Collectors.joining()));
        asadmin("multimode", "--file", script.toString());
    }

    public static String war() {
        return Path.of("target/graphkeep.war").toAbsolutePath().toString();
    }

    /** Deploys the WAR under a name, which is also its context root. */
    public Client deploy(String name) {
        asadmin("deploy", "--name", name, "--contextroot", name, war());
        return new Client(URI.create("http://127.0.0.1:" + port + "/" + name + "/"));
    }

    public int port() {
        return port;
    }

    public long pid() {
        return Long.parseLong(Folders.text(domain.resolve("config/pid")).strip());
    }

    /** The addresses that it listens on, as Linux lists them, in hexadecimal. */
    public List<String> listeningOn() {
        Path process = Path.of("/proc", String.valueOf(pid()));
        Set<String> sockets = new HashSet<>();
        for (String name : Folders.io(() -> Disk.names(process.resolve("fd")))) {
            try {
                sockets.add(Files.readSymbolicLink(process.resolve("fd").resolve(name))
                        .toString());
            } catch (IOException e) {
                // It was closed meanwhile.
            }
        }
        return Stream.of("tcp", "tcp6")
                .map(table -> process.resolve("net").resolve(table))
                .filter(Files::exists)
                .flatMap(table -> Folders.io(() -> Files.readAllLines(table)).stream())
                .map(line -> line.strip().split("\\s+", -1))
                .filter(fields -> fields[3].equals("0A") && sockets.contains("socket:[" + fields[9] + "]"))
                .map(fields -> fields[1])
                .toList();
    }

    public String log() {
        return Folders.contents(domain.resolve("logs")).values().stream().collect(Collectors.joining());
    }

    @Override
    public void close() {
        ProcessHandle.of(pid()).ifPresent(process -> {
            process.destroy();
            process.onExit().join();
        });
    }
}
