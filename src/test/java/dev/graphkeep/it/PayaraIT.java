package dev.graphkeep.it;

import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Server;
import java.io.File;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.arquillian.junit5.ArquillianExtension;
import org.jboss.arquillian.test.api.ArquillianResource;
import org.jboss.shrinkwrap.api.ShrinkWrap;
import org.jboss.shrinkwrap.api.importer.ZipImporter;
import org.jboss.shrinkwrap.api.spec.WebArchive;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The HTTP tests, against the built WAR as Arquillian deploys it on a plain Payara Micro, below {@code /graphkeep}. */
@Tag("payara")
class PayaraIT implements HttpTests {
    @RegisterExtension
    static final ArquillianExtension ARQUILLIAN = configured();

    @ArquillianResource
    private URL url;

    private static ArquillianExtension configured() {
        String settings = SharedServer.prepare().entrySet().stream()
                .map(setting -> " -D" + setting.getKey() + "=" + setting.getValue())
                .collect(Collectors.joining());
        Path preboot = HOME.resolve("preboot.txt");
        Folders.write(
                preboot,
                "set configs.config.server-config.network-config.network-listeners.network-listener.http-listener.address=127.0.0.1\n");
        System.setProperty(
                "payara.microJar",
                Path.of("target/servers/payara-micro.jar").toAbsolutePath().toString());
        System.setProperty("payara.randomHttpPort", "false");
        System.setProperty("payara.autoBindHttp", "false");
        System.setProperty(
                "payara.cmdOptions",
                "-Xmx512m -XX:TieredStopAtLevel=1 -Dorg.glassfish.grizzly.http.STRICT_HEADER_VALUE_VALIDATION_RFC_9110=false"
                        + settings);
        System.setProperty(
                "payara.extraMicroOptions",
                "--noHazelcast --disablephonehome --port " + Server.freePort() + " --prebootcommandfile " + preboot);
        return new ArquillianExtension();
    }

    @Deployment(testable = false)
    static WebArchive war() {
        return ShrinkWrap.create(ZipImporter.class, "graphkeep.war")
                .importFrom(new File("target/graphkeep.war"))
                .as(WebArchive.class);
    }

    /** Arquillian gives the machine's network address, on which nothing listens. */
    @Override
    public Client api() {
        return new Client(
                URI.create("http://127.0.0.1:" + url.getPort() + url.getPath().replaceFirst("/?$", "/")));
    }
}
