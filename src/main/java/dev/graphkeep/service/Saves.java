package dev.graphkeep.service;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Standing;
import dev.graphkeep.store.GraphStore;
import java.util.List;

/** The one save path: read the head, check the version, work out the difference, validate it, and commit. */
public final class Saves {
    private final GraphStore store;
    private final Validator validator;
    private final Turns turns;

    public Saves(GraphStore store, Validator validator) {
        this.store = store;
        this.validator = validator;
        this.turns = new Turns(store);
    }

    /** Saves a whole graph. Unchanged content makes no version. */
    public Saved put(GraphKey key, GraphDocument document, Intent intent) {
        return turns.take(
                key, intent.deadline(), turn -> commitIfChanged(turn, propose(turn, document, intent), intent));
    }

    /** Saves a whole graph as a new version, even if it is unchanged. */
    public Saved post(GraphKey key, GraphDocument document, Intent intent) {
        return turns.take(key, intent.deadline(), turn -> commit(turn, propose(turn, document, intent), intent));
    }

    private Proposal propose(Turns.Turn turn, GraphDocument document, Intent intent) {
        turn.require(intent.base());
        return validator.check(
                Delta.between(turn.stored(), document.over(turn.seen().graph())), document.problems());
    }

    /** Applies changes, whole or not at all. Only version 0 makes a new graph this way. */
    public Saved patch(GraphKey key, List<Change> changes, Intent intent) {
        return turns.take(key, intent.deadline(), turn -> {
            if (!intent.base().equals(Base.NEW)) {
                turn.visible();
            }
            turn.require(intent.base());
            Delta delta = Delta.applying(turn.seen().graph(), changes);
            return commitIfChanged(
                    turn,
                    validator.check(turn.isVisible() ? delta : Delta.between(turn.stored(), delta.after()), List.of()),
                    intent);
        });
    }

    /**
     * Saves an old version's content as a new version, and brings a deleted graph back. The content is not held to
     * today's templates, since a rollback must give exactly what was there.
     */
    public Saved restore(GraphKey key, long toVersion, Intent intent) {
        return turns.take(key, intent.deadline(), turn -> {
            Graph current = turn.existing().graph();
            turn.require(intent.base());
            Delta delta = Delta.between(current, store.read(key, toVersion).graph());
            return commit(turn, new Proposal(delta, List.of()), intent.orMessage("Restore version " + toVersion));
        });
    }

    /** Moves the active pointer. */
    public Head activate(GraphKey key, long version, Intent intent) {
        return turns.take(key, intent.deadline(), turn -> {
            Head head = turn.visible();
            turn.require(intent.base());
            return activate(key, head, store.read(key, version).version(), intent);
        });
    }

    private Head activate(GraphKey key, Head head, long version, Intent intent) {
        return head.standing().activeVersion() == version
                ? head
                : move(key, head, head.standing().withActive(version), intent);
    }

    /** Hides a graph, and keeps its history. */
    public Head delete(GraphKey key, Intent intent) {
        return turns.take(key, intent.deadline(), turn -> {
            Head head = turn.visible();
            turn.require(intent.base());
            return move(key, head, head.standing().withDeleted(true), intent);
        });
    }

    /** Erases a graph, deleted or not, with its history. Returns what its head was. */
    public Head purge(GraphKey key, Intent intent) {
        return turns.take(key, intent.deadline(), turn -> {
            Head head = turn.existing();
            turn.require(intent.base());
            store.purge(key, head, intent.deadline());
            return head;
        });
    }

    private Head move(GraphKey key, Head head, Standing standing, Intent intent) {
        return store.append(
                key, head, head.entry().move(standing, intent.byline()), Delta.none(head.graph()), intent.deadline());
    }

    private Saved commitIfChanged(Turns.Turn turn, Proposal proposal, Intent intent) {
        if (!turn.isVisible() || !proposal.delta().isEmpty()) {
            return commit(turn, proposal, intent);
        }
        Head head = turn.visible();
        return new Saved(
                intent.activation() == Intent.Activation.ALWAYS
                        ? activate(turn.key(), head, head.version(), intent)
                        : head,
                false,
                proposal.warnings());
    }

    private Saved commit(Turns.Turn turn, Proposal proposal, Intent intent) {
        Head head = turn.head();
        long previous = head == null ? 0 : head.version();
        Standing standing = head == null ? Standing.NEW : head.standing().withDeleted(false);
        Entry entry = Entry.commit(
                previous,
                previous + 1,
                proposal.delta(),
                intent.byline(),
                intent.activation() == Intent.Activation.NEVER ? standing : standing.withActive(previous + 1));
        return new Saved(
                store.append(turn.key(), head, entry, proposal.delta(), intent.deadline()),
                !turn.isVisible(),
                proposal.warnings());
    }
}
