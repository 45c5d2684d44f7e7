package dev.graphkeep.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Passes TCP connections on to a local port, until it is told to cut them. */
public final class Relay implements AutoCloseable {
    private final ServerSocket listener = Folders.io(() -> new ServerSocket(0, 50, InetAddress.getLoopbackAddress()));
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private volatile boolean down;
    private volatile @Nullable Trap trap;

    /** Cuts the connection that next sends some text, after passing it on or instead of that, and perhaps stays down. */
    public record Trap(String text, boolean delivered, boolean staysDown) {}

    public Relay(int target) {
        Stores.ON_NEW_THREADS.execute(() -> {
            while (!listener.isClosed()) {
                try {
                    connect(listener.accept(), target);
                } catch (IOException e) {
                    cut();
                }
            }
        });
    }

    private void connect(Socket client, int target) throws IOException {
        if (down) {
            client.close();
            return;
        }
        Socket server = new Socket(InetAddress.getLoopbackAddress(), target);
        sockets.addAll(List.of(client, server));
        Stores.ON_NEW_THREADS.execute(() -> pass(client, server, true));
        Stores.ON_NEW_THREADS.execute(() -> pass(server, client, false));
    }

    private void pass(Socket from, Socket to, boolean outbound) {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] buffer = new byte[1 << 16];
            for (int count = from.getInputStream().read(buffer);
                    count > 0;
                    count = from.getInputStream().read(buffer)) {
                Trap set = trap;
                boolean sprung =
                        outbound && set != null && new String(buffer, 0, count, ISO_8859_1).contains(set.text());
                if (sprung) {
                    trap = null;
                    down = set.staysDown();
                    from.close();
                }
                if (!sprung || set.delivered()) {
                    to.getOutputStream().write(buffer, 0, count);
                }
                if (sprung && down) {
                    cut();
                }
            }
        } catch (IOException e) {
            sockets.removeAll(List.of(from, to));
        }
    }

    public int port() {
        return listener.getLocalPort();
    }

    public void set(Trap next) {
        trap = next;
    }

    public void goDown() {
        down = true;
        cut();
    }

    public void comeBack() {
        down = false;
    }

    public boolean isDown() {
        return down;
    }

    private void cut() {
        sockets.forEach(socket -> Folders.io(() -> {
            socket.close();
            return sockets.remove(socket);
        }));
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
