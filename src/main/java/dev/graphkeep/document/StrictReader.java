package dev.graphkeep.document;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/** Decodes a stream, drops its byte-order mark, and refuses a malformed byte by line and column. */
final class StrictReader extends Reader {
    private static final char BYTE_ORDER_MARK = 0xFEFF;

    private final InputStream in;
    private final CharsetDecoder decoder;
    private final ByteBuffer bytes = ByteBuffer.allocate(8192).flip();
    private final CharBuffer chars = CharBuffer.allocate(8192).flip();
    private boolean started;
    private boolean ended;
    private long line = 1;
    private long column = 1;

    StrictReader(InputStream in, Charset charset) {

        this.in = in;
        this.decoder = charset.newDecoder();
    }

    /** Fills the target, since the YAML scanner copies all that it holds after each read, however short. */
    @Override
    public int read(char[] target, int offset, int length) throws IOException {
        int filled = 0;
        while (filled < length && (chars.hasRemaining() || !ended)) {
            if (!chars.hasRemaining()) {
                decodeMore();
            }
            int count = Math.min(length - filled, chars.remaining());
            chars.get(target, offset + filled, count);
            filled += count;
        }
        return filled == 0 && length > 0 ? -1 : filled;
    }

    private void decodeMore() throws IOException {
        bytes.compact();
        int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
        ended = count < 0;
        bytes.position(bytes.position() + Math.max(count, 0)).flip();
        CoderResult result = decoder.decode(bytes, chars.clear(), ended);
        chars.flip();
        if (!started && chars.hasRemaining()) {
            started = true;
            chars.position(chars.get(0) == BYTE_ORDER_MARK ? 1 : 0);
        }
        advance(chars.array(), chars.position(), chars.limit());
        if (result.isError()) {
            throw DocumentException.at(
                    line,
                    column,
                    "Invalid %s (byte 0x%02X; save the text as UTF-8)".formatted(decoder.charset(), bytes.get()));
        }
    }

    private void advance(char[] text, int from, int to) {
        int breaks = 0;
        for (int i = from; i < to; i++) {
            breaks += text[i] == '\n' ? 1 : 0;
        }
        int lineStart = breaks == 0 ? from : to;
        while (lineStart > from && text[lineStart - 1] != '\n') {
            lineStart--;
        }
        line += breaks;
        column = (breaks == 0 ? column : 1) + to - lineStart;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
