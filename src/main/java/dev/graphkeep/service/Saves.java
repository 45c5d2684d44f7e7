package dev.graphkeep.service;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.format.ToolGraphs;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.GraphProperties;
import dev.graphkeep.graph.Problem;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.change.EditorFields;
import dev.graphkeep.graph.merge.GraphMerge;
import dev.graphkeep.graph.merge.MergeConflictException;
import dev.graphkeep.graph.merge.Rules;
import dev.graphkeep.graph.merge.Versions;
import dev.graphkeep.history.Action;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Receipt;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.history.Standing;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The one save path: read the head, check the version, work out the difference, validate it, and commit. */
public final class Saves {
    private final GraphStore store;
    private final Validator validator;
    private final GraphWriteQueue queue;
    private final Receipts receipts;
    private final Audit audit;

    public Saves(GraphStore store, Validator validator) {
        this.store = store;
        this.validator = validator;
        this.queue = new GraphWriteQueue(store);
        this.receipts = new Receipts(store);
        this.audit = new Audit(store);
    }

    public Activity activity() {
        return queue.activity();
    }

    /** Saves a whole graph. Unchanged content makes no version. */
    public Saved put(GraphKey key, GraphDocument document, Intent intent) {
        return inTurn(key, intent, turn -> commitIfChanged(turn, propose(turn, document, intent), intent));
    }

    /** Saves a whole graph as a new version, even if it is unchanged, unless noise is to be skipped. */
    public Saved post(GraphKey key, GraphDocument document, Intent intent) {
        return inTurn(key, intent, turn -> {
            Proposal proposal = propose(turn, document, intent);
            return intent.skipNoise() ? commitIfChanged(turn, proposal, intent) : commit(turn, proposal, intent);
        });
    }

    /** Saves a version that was made elsewhere, under the time at which it was made. */
    public Saved importVersion(GraphKey key, Graph graph, Instant time, Intent intent) {
        return inTurn(key, intent, turn -> {
            turn.require(intent.base());
            Proposal proposal = validator.check(Delta.between(turn.stored(), graph), List.of());
            return commit(
                    turn,
                    proposal,
                    intent,
                    entry -> Entry.commit(
                            entry.previous(),
                            entry.version(),
                            proposal.delta(),
                            new Byline(intent.author(), intent.message(), time),
                            entry.standing()));
        });
    }

    private Proposal propose(GraphWriteQueue.Turn turn, GraphDocument document, Intent intent) {
        Optional<Graph> stale = staleBase(turn, intent);
        if (stale.isPresent()) {
            return merge(turn, stale.get(), document.over(stale.get()), intent, document.problems());
        }
        return validator.check(
                Delta.between(turn.stored(), document.over(turn.seen().graph())), document.problems());
    }

    /**
     * The version that the writer edited, if it is no longer the head and is to be merged with it. Any other stale base
     * is refused.
     */
    private Optional<Graph> staleBase(GraphWriteQueue.Turn turn, Intent intent) {
        if (intent.merge()
                && turn.isVisible()
                && intent.base() instanceof Base.Exact exact
                && exact.version() < turn.visible().version()) {
            Snapshot base =
                    exact.version() == 0 ? Snapshot.unsaved(turn.key().id()) : store.read(turn.key(), exact.version());
            if (exact.is(base)) {
                return Optional.of(base.graph());
            }
        }
        turn.require(intent.base());
        return Optional.empty();
    }

    /** The request is ours, and is the later save. The head is theirs. */
    private Proposal merge(
            GraphWriteQueue.Turn turn, Graph base, Graph ours, Intent intent, List<Problem> alreadyFound) {
        return merge(
                        turn,
                        intent,
                        rules -> ToolGraphs.merge(
                                base, ours, turn.stored(), Versions.Side.OURS, intent.resolutions(), rules),
                        alreadyFound)
                .asMerged();
    }

    /** Runs a merge into the head, and checks what it gives. */
    Proposal merge(
            GraphWriteQueue.Turn turn,
            Intent intent,
            Function<Rules, GraphMerge.Result> merge,
            List<Problem> alreadyFound) {
        GraphMerge.Result result = merge.apply(validator.over(turn.stored()));
        if (!result.conflicts().isEmpty()) {
            throw new MergeConflictException(result.conflicts(), turn.seen().toJson(), intent.resolutions());
        }
        return validator
                .check(Delta.between(turn.stored(), result.graph()), alreadyFound)
                .warning(result.warnings());
    }

    /** Runs a write in its turn, unless it is a repeat. */
    Saved inTurn(GraphKey key, Intent intent, Function<GraphWriteQueue.Turn, Saved> work) {
        return queue.take(
                key, intent.deadline(), turn -> firstAnswer(turn, intent).orElseGet(() -> work.apply(turn)));
    }

    /** Takes a turn that writes nothing, and that the metrics leave out. */
    <T> T look(GraphKey key, Intent intent, Function<GraphWriteQueue.Turn, T> work) {
        return queue.look(key, intent.deadline(), work);
    }

    Validator validator() {
        return validator;
    }

    Optional<Saved> firstAnswer(GraphWriteQueue.Turn turn, Intent intent) {
        return Optional.ofNullable(intent.receipt())
                .filter(any -> turn.head() != null)
                .flatMap(receipt -> receipts.find(turn.key(), turn.existing(), receipt))
                .map(entry -> {
                    Receipt receipt = Receipts.receiptOf(entry);
                    Snapshot snapshot = store.read(turn.key(), entry.version());
                    return new Saved(
                            new Head(entry, snapshot),
                            Delta.none(snapshot.graph()),
                            receipt.created(),
                            receipt.merged(),
                            receipt.warnings());
                });
    }

    /** Applies changes, whole or not at all. Only version 0 makes a new graph this way. */
    public Saved patch(GraphKey key, List<Change> changes, Intent intent) {
        return inTurn(key, intent, turn -> {
            if (!intent.base().equals(Base.NEW)) {
                turn.visible();
            }
            Optional<Graph> stale = staleBase(turn, intent);
            Delta delta = Delta.requested(stale.orElse(turn.seen().graph()), changes);
            if (stale.isPresent()) {
                return commitIfChanged(
                        turn, merge(turn, stale.get(), delta.after(), intent, ToolGraphs.mistakes(delta)), intent);
            }
            return commitIfChanged(
                    turn,
                    validator.check(
                            turn.isVisible() ? delta : Delta.between(turn.stored(), delta.after()),
                            ToolGraphs.mistakes(delta)),
                    intent);
        });
    }

    /**
     * Saves an old version's content as a new version, and brings a deleted graph back. The content is not held to
     * today's templates, since a rollback must give exactly what was there.
     */
    public Saved restore(GraphKey key, long toVersion, Intent intent) {
        return restore(
                key, current -> store.read(key, toVersion).graph(), intent.orMessage("Restore version " + toVersion));
    }

    /** The same, for content that is worked out from the current graph and something else, such as a backup. */
    public Saved restore(GraphKey key, UnaryOperator<Graph> content, Intent intent) {
        return inTurn(key, intent, turn -> {
            Graph current = turn.existing().graph();
            turn.require(intent.base());
            return commit(
                    turn,
                    validator.checkWithoutTemplates(
                            Delta.between(current, keepingSequence(current, content.apply(current)))),
                    intent,
                    UnaryOperator.identity(),
                    Optional.of(Audit.Action.RESTORED));
        });
    }

    /** A conversation's ids are never given out twice, not even after it has been rolled back. */
    private static Graph keepingSequence(Graph current, Graph restored) {
        JsonNode sequence = current.properties().conversation().isEmpty()
                ? null
                : current.variables().asMap().get(GraphProperties.CONVERSATION_SEQUENCE);
        return sequence == null
                ? restored
                : restored.with(restored.variables().with(GraphProperties.CONVERSATION_SEQUENCE, sequence));
    }

    /**
     * Edits a conversation's graph, which is empty if it is new. An edit that changes nothing makes no version. A
     * repeat runs the edit on the version that it first found, so that the caller learns the same ids, and saves
     * nothing.
     */
    public Saved editConversation(GraphKey key, Intent intent, Function<Graph, Delta> edit) {
        return queue.take(key, intent.deadline(), turn -> {
            Optional<Saved> first = firstAnswer(turn, intent);
            if (first.isPresent()) {
                long found = first.get().head().entry().previous();
                Delta again = edit.apply(
                        found == 0
                                ? Graph.empty(key.id())
                                : store.read(key, found).graph());
                return new Saved(first.get().head(), again, first.get().created(), false, List.of());
            }
            if (turn.head() != null
                    && turn.visible().graph().properties().conversation().isEmpty()) {
                throw new HistoryException.NotFound("Graph \"" + key.id() + "\" is not a conversation");
            }
            turn.require(intent.base());
            return commitIfChanged(turn, validator.checkWithoutTemplates(edit.apply(turn.stored())), intent);
        });
    }

    /** Moves the active pointer. */
    public Head activate(GraphKey key, long version, Intent intent) {
        return inTurn(key, intent, turn -> {
                    Head head = turn.visible();
                    turn.require(intent.base());
                    return move(
                            turn,
                            head.standing().withActive(store.read(key, version).version()),
                            Proposal.none(head),
                            intent);
                })
                .head();
    }

    /** Hides a graph, and keeps its history. */
    public Head delete(GraphKey key, Intent intent) {
        return inTurn(key, intent, turn -> {
                    Head head = turn.visible();
                    turn.require(intent.base());
                    return move(turn, head.standing().withDeleted(true), Proposal.none(head), intent);
                })
                .head();
    }

    /**
     * Rewrites a graph's log without a text, and returns its new count of redactions. No receipt is kept, since a
     * digest of the request would let the text be guessed.
     *
     * @param needed whether the log holds the text; it is asked in the graph's turn, so that no save can come in
     * between
     */
    public Optional<Long> redact(GraphKey key, Redaction redaction, BooleanSupplier needed, Intent intent) {
        return queue.take(key, Deadline.in(intent.deadline().allowed()), turn -> {
            Head head = turn.existing();
            if (!needed.getAsBoolean()) {
                return Optional.empty();
            }
            long count = head.standing().redactions() + 1;
            Entry move = head.entry()
                    .move(
                            head.standing(),
                            Byline.now(intent.author(), intent.message()).withAction(Action.REDACTED));
            store.redact(
                    key,
                    head,
                    redaction,
                    redaction.of(move, count),
                    Deadline.in(intent.deadline().allowed()));
            return Optional.of(count);
        });
    }

    /** Erases a graph, deleted or not, with its history. Returns what its head was. */
    public Head purge(GraphKey key, Intent intent) {
        return queue.take(key, intent.deadline(), turn -> {
            Head head = turn.existing();
            turn.require(intent.base());
            if (!intent.dryRun()) {
                audit.recording(
                        Audit.Action.PURGED,
                        key,
                        Audit.Who.of(intent),
                        Json.object().put("version", head.version()),
                        () -> {
                            store.purge(key, head, intent.deadline());
                            return head;
                        });
            }
            return head;
        });
    }

    /**
     * Ends a write that makes no version. One that changes nothing at all still leaves its receipt, if it has one,
     * since on a later head a repeat might change something.
     */
    Saved move(GraphWriteQueue.Turn turn, Standing standing, Proposal proposal, Intent intent) {
        Head head = turn.visible();
        boolean unchanged = standing.equals(head.standing());
        return new Saved(
                unchanged && intent.receipt() == null
                        ? head
                        : append(
                                turn.key(),
                                head,
                                head.entry().move(standing, intent.byline(proposal, false, unchanged)),
                                Delta.none(head.graph()),
                                intent),
                proposal.delta(),
                false,
                proposal.merged(),
                proposal.warnings());
    }

    /** Ends a write that sets or removes a tag. */
    Saved move(GraphWriteQueue.Turn turn, Standing standing, Action action, boolean created, Intent intent) {
        Head head = turn.visible();
        Proposal none = Proposal.none(head);
        return standing.equals(head.standing())
                ? move(turn, standing, none, intent)
                : new Saved(
                        append(
                                turn.key(),
                                head,
                                head.entry()
                                        .move(
                                                standing,
                                                intent.byline(none, created, false)
                                                        .withAction(action)),
                                none.delta(),
                                intent),
                        none.delta(),
                        created,
                        false,
                        List.of());
    }

    private Head append(GraphKey key, @Nullable Head head, Entry entry, Delta delta, Intent intent) {
        return append(key, head, entry, delta, intent, Publishing.audited(head, entry));
    }

    private Head append(
            GraphKey key,
            @Nullable Head head,
            Entry entry,
            Delta delta,
            Intent intent,
            Optional<Audit.Action> audited) {
        Publishing.requireAllowed(head, entry, intent);
        if (intent.dryRun()) {
            return Head.after(head, entry, delta.after());
        }
        Supplier<Head> append = () -> store.append(key, head, entry, delta, intent.deadline());
        Head next = audited.map(action -> audit.recording(
                        action, key, Audit.Who.of(intent), Publishing.details(action, head, entry), append))
                .orElseGet(append);
        receipts.appended(key, head, next);
        return next;
    }

    Saved commitIfChanged(GraphWriteQueue.Turn turn, Proposal proposal, Intent intent) {
        if (!turn.isVisible()
                || !(intent.skipNoise()
                        ? EditorFields.STATE.areAllThatDiffers(proposal.delta())
                        : proposal.delta().isEmpty())) {
            return commit(turn, proposal, intent);
        }
        Head head = turn.visible();
        return move(
                turn,
                intent.activation() == Intent.Activation.ALWAYS
                        ? head.standing().withActive(head.version())
                        : head.standing(),
                new Proposal(Delta.none(head.graph()), proposal.warnings(), proposal.merged()),
                intent);
    }

    private Saved commit(GraphWriteQueue.Turn turn, Proposal proposal, Intent intent) {
        return commit(turn, proposal, intent, UnaryOperator.identity());
    }

    /** Makes a version. {@code finish} adds to its entry whatever else the caller knows. */
    Saved commit(GraphWriteQueue.Turn turn, Proposal proposal, Intent intent, UnaryOperator<Entry> finish) {
        return commit(turn, proposal, intent, finish, Optional.empty());
    }

    private Saved commit(
            GraphWriteQueue.Turn turn,
            Proposal given,
            Intent intent,
            UnaryOperator<Entry> finish,
            Optional<Audit.Action> audited) {
        Head head = turn.head();
        long previous = head == null ? 0 : head.version();
        Standing standing = head == null ? Standing.NEW : head.standing().withDeleted(false);
        boolean forced = Publishing.forcesDraft(intent);
        Proposal proposal = forced ? given.warning(List.of(Publishing.KEPT_AS_DRAFT)) : given;
        Entry entry = finish.apply(Entry.commit(
                previous,
                previous + 1,
                proposal.delta(),
                intent.byline(proposal, !turn.isVisible(), false),
                forced || intent.activation() == Intent.Activation.NEVER
                        ? standing
                        : standing.withActive(previous + 1)));
        return new Saved(
                append(
                        turn.key(),
                        head,
                        entry,
                        proposal.delta(),
                        intent,
                        audited.or(() -> Publishing.audited(head, entry))),
                proposal.delta(),
                !turn.isVisible(),
                proposal.merged(),
                proposal.warnings());
    }
}
