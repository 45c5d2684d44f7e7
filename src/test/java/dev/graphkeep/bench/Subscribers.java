package dev.graphkeep.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Many event streams of one graph, all read by one thread, so that they take little from the server's cores. */
final class Subscribers implements AutoCloseable {
    private final Selector selector = Selector.open();
    private final BlockingQueue<Long> arrivals = new LinkedBlockingQueue<>();
    private final Semaphore opened = new Semaphore(0);
    private final Thread reader = new Thread(this::read);
    private final int count;

    Subscribers(int port, String id, int count) throws IOException, InterruptedException {
        this.count = count;
        for (int i = 0; i < count; i++) {
            SocketChannel channel = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
            channel.write(UTF_8.encode("GET /api/graphs/" + id + "/events HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n"));
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
        }
        reader.start();
        assertThat(opened.tryAcquire(count, 1, TimeUnit.MINUTES)).isTrue();
    }

    private void read() {
        ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
        try {
            while (!Thread.currentThread().isInterrupted()) {
                selector.select();
                for (SelectionKey key : selector.selectedKeys()) {
                    ((SocketChannel) key.channel()).read(buffer.clear());
                    String text = new String(buffer.array(), 0, buffer.position(), UTF_8);
                    if (text.startsWith("HTTP/1.1 200")) {
                        opened.release();
                    }
                    if (text.contains("patchNode")) {
                        arrivals.add(System.nanoTime());
                    }
                }
                selector.selectedKeys().clear();
            }
        } catch (IOException e) {
            if (!Thread.currentThread().isInterrupted()) {
                throw new UncheckedIOException(e);
            }
        }
    }

    /** Makes one save, and returns how long after its start each subscriber had the event. */
    List<Long> delays(Timings.Step save) throws Exception {
        long start = System.nanoTime();
        save.run();
        List<Long> delays = new ArrayList<>();
        while (delays.size() < count) {
            delays.add(Objects.requireNonNull(arrivals.poll(30, TimeUnit.SECONDS), "an event is missing") - start);
        }
        return delays;
    }

    @Override
    public void close() throws IOException {
        reader.interrupt();
        await().until(() -> !reader.isAlive());
        for (SelectionKey key : selector.keys()) {
            key.channel().close();
        }
        selector.close();
    }
}
