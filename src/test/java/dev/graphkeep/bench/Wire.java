package dev.graphkeep.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.testing.Folders;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Locale;

/** One kept-alive HTTP connection. It does so little that a timing is the server's, whichever server that is. */
final class Wire implements AutoCloseable {
    private final int port;
    private Socket socket;
    private InputStream in;
    private OutputStream out;

    Wire(int port) {
        this.port = port;
        Folders.io(this::connect);
    }

    private Socket connect() throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(120_000);
        in = new BufferedInputStream(socket.getInputStream(), 1 << 16);
        out = new BufferedOutputStream(socket.getOutputStream(), 1 << 18);
        return socket;
    }

    byte[] get(String path) {
        return call("GET", path, new byte[0]);
    }

    byte[] call(String method, String path, String body) {
        return call(method, path, body.getBytes(UTF_8));
    }

    /** Returns the body of a successful answer, and fails on any other. */
    byte[] call(String method, String path, byte[] body) {
        return Folders.io(() -> {
            send(method, path, body);
            String status = line();
            int length = -1;
            boolean closing = false;
            for (String header = line(); !header.isEmpty(); header = line()) {
                String lower = header.toLowerCase(Locale.ROOT);
                length = lower.startsWith("content-length:")
                        ? Integer.parseInt(lower.substring(15).strip())
                        : length;
                closing |= lower.equals("connection: close");
            }
            byte[] answer = length >= 0 ? bytes(length) : chunks();
            if (!status.startsWith("HTTP/1.1 2")) {
                throw new AssertionError(method + " " + path + ": " + status + " " + new String(answer, UTF_8));
            }
            if (closing) {
                socket.close();
                connect();
            }
            return answer;
        });
    }

    private void send(String method, String path, byte[] body) throws IOException {
        out.write((method + " " + path + " HTTP/1.1\r\nHost: 127.0.0.1:" + port
                        + "\r\nContent-Type: application/json\r\nPrefer: return=minimal\r\nContent-Length: "
                        + body.length + "\r\n\r\n")
                .getBytes(UTF_8));
        out.write(body);
        out.flush();
    }

    private String line() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                throw new EOFException();
            }
            line.append((char) next);
        }
        return line.toString().strip();
    }

    private byte[] bytes(int count) throws IOException {
        byte[] bytes = new byte[count];
        if (in.readNBytes(bytes, 0, count) < count) {
            throw new EOFException();
        }
        return bytes;
    }

    private byte[] chunks() throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        for (int size = Integer.parseInt(line(), 16); size > 0; size = Integer.parseInt(line(), 16)) {
            all.write(bytes(size));
            line();
        }
        line();
        return all.toByteArray();
    }

    @Override
    public void close() {
        Folders.io(() -> {
            socket.close();
            return socket;
        });
    }
}
