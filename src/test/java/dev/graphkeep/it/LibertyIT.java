package dev.graphkeep.it;

import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Server;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;

/** The HTTP tests, against the built WAR on Open Liberty with the drop-in configuration, below another context root. */
@Tag("liberty")
class LibertyIT implements HttpTests {
    private static Server server;
    private static Client client;

    @BeforeAll
    static void start() {
        server = new Server(SharedServer.preparePatient(), Server.freePort(), "/tools/graphs");
        client = server.client();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Override
    public Client api() {
        return client;
    }
}
