package dev.graphkeep.it;

import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.PayaraServer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;

/** The HTTP tests, against the built WAR as {@code asadmin} deploys it on the full Payara Server. */
@Tag("payara-server")
class PayaraServerIT implements HttpTests {
    private static PayaraServer server;
    private static Client client;

    @BeforeAll
    static void start() {
        server = new PayaraServer("payara-server", SharedServer.preparePatient());
        client = server.deploy("graphkeep");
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
