package dev.graphkeep.format.graphrefly;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import dev.graphkeep.journal.RestoreException;
import dev.graphkeep.journal.RestoreReport;
import dev.graphkeep.journal.TornWrite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A GraphReFly folder, rolled forward from its checkpoint in {@code frame_seq} order. The folder is only read. */
public final class GraphReFly {
    private static final Pattern FRAME = Pattern.compile("(?s)(.*)/wal/0(\\d{19})");

    private final Map<String, Path> files = new TreeMap<>();
    private final TornWrite torn;
    private final List<String> notes = new ArrayList<>();
    private int skipped;

    /** The graph's name, its document, and what it took to rebuild it. */
    public record Restored(String name, ObjectNode document, RestoreReport report) {}

    public GraphReFly(Path folder, TornWrite torn) throws IOException {
        this.torn = torn;
        try (Stream<Path> found = Files.walk(folder, 2)) {
            found.forEach(
                    file -> Frames.keyOf(String.valueOf(file.getFileName())).ifPresent(key -> files.put(key, file)));
        }
    }

    /** Restores the graph of a name, which may be left out if there is only one, up to a sequence number if one is given. */
    public Restored restore(Optional<String> wanted, Optional<Long> target) throws IOException {
        Fields checkpoint = checkpoint(wanted);
        String name = checkpoint.text("name");
        long at = checkpoint.count("seq");
        if (target.orElse(at) < at) {
            throw new RestoreException(
                    "Sequence number " + target.get() + " is before the checkpoint, which is at " + at);
        }
        LiveGraph graph = new LiveGraph();
        graph.load(checkpoint.object("snapshot"), "");
        NavigableMap<Long, Path> frames = framesOf(name).tailMap(at, false);
        int structure = 0;
        int state = 0;
        long expected = at + 1;
        for (Map.Entry<Long, Path> file :
                frames.headMap(target.orElse(Long.MAX_VALUE), true).entrySet()) {
            if (file.getKey() != expected) {
                lose("frames " + expected + " to " + (file.getKey() - 1) + " are missing", false);
            }
            expected = file.getKey() + 1;
            Optional<Fields> frame =
                    verified(file.getValue(), file.getKey(), file.getKey().equals(frames.lastKey()));
            if (frame.isPresent()) {
                if (frame.get().json().at("/change/change/kind").isTextual()) {
                    graph.apply(frame.get().object("change").object("change"));
                }
                if (frame.get().text("lifecycle").equals("spec")) {
                    structure++;
                } else {
                    state++;
                }
                at = file.getKey();
            }
        }
        if ((target.orElse(at) > at && torn == TornWrite.ABORT)
                || target.orElse(0L) > (frames.isEmpty() ? at : frames.lastKey())) {
            throw new RestoreException(
                    "Sequence number " + target.get() + " cannot be reached; the last good frame is " + at);
        }
        ObjectNode document = graph.toDocument(name, notes::add);
        return new Restored(name, document, new RestoreReport(structure + state, skipped, at, structure, state, notes));
    }

    private Fields checkpoint(Optional<String> wanted) throws IOException {
        Map<String, Fields> byName = new TreeMap<>();
        for (Map.Entry<String, Path> file : files.entrySet()) {
            if (!FRAME.matcher(file.getKey()).matches() && Files.size(file.getValue()) > 0) {
                try {
                    Fields record = Fields.of(Syntax.JSON.read(Files.readAllBytes(file.getValue())));
                    if (record.text("mode").equals("full")
                            && record.optionalCount("format_version").orElse(1L) == 1) {
                        byName.put(record.text("name"), record);
                    }
                } catch (DocumentException e) {
                    notes.add(file.getValue().getFileName() + " is not a checkpoint: " + e.getMessage());
                }
            }
        }
        if (byName.isEmpty()) {
            throw new RestoreException("There is no full GraphReFly checkpoint of format 1 there"
                    + notes.stream().map(note -> "; " + note).collect(Collectors.joining()));
        }
        return wanted.map(byName::get)
                .or(() -> byName.values().stream()
                        .filter(only -> byName.size() == 1)
                        .findAny())
                .orElseThrow(() -> new RestoreException("There are several graphs there; choose one with --name: "
                        + byName.keySet().stream().map(Text::quote).collect(Collectors.joining(", "))));
    }

    private NavigableMap<Long, Path> framesOf(String name) {
        NavigableMap<Long, Path> frames = new TreeMap<>();
        files.forEach((key, file) -> Optional.of(FRAME.matcher(key))
                .filter(frame -> frame.matches() && frame.group(1).equals(name))
                .ifPresent(frame -> frames.put(Long.parseUnsignedLong(frame.group(2)), file)));
        return frames;
    }

    private Optional<Fields> verified(Path file, long number, boolean last) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        try {
            Fields frame = Fields.of(Syntax.JSON.read(bytes));
            if (!frame.text("checksum").equals(Frames.checksum(bytes)) || frame.count("frame_seq") != number) {
                throw new DocumentException("its checksum does not match");
            }
            if (frame.optionalCount("format_version").orElse(1L) > 1) {
                throw new RestoreException("Frame " + number + " has a newer format than 1");
            }
            return Optional.of(frame);
        } catch (DocumentException | JsonProcessingException e) {
            lose("frame " + number + " is damaged: " + e.getMessage(), last);
            return Optional.empty();
        }
    }

    private void lose(String what, boolean atTheEnd) {
        if (!atTheEnd && torn == TornWrite.ABORT) {
            throw RestoreException.inTheMiddle(what);
        }
        skipped++;
        notes.add(what);
    }
}
