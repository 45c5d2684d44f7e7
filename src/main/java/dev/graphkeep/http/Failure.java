package dev.graphkeep.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import dev.graphkeep.document.TooLargeException;
import dev.graphkeep.graph.EdgeIdMismatchException;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.Problem;
import dev.graphkeep.graph.merge.Conflict;
import dev.graphkeep.graph.merge.MergeConflictException;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.RedactionRefusedException;
import dev.graphkeep.journal.RestoreException;
import dev.graphkeep.oidc.ProviderUnavailableException;
import dev.graphkeep.oidc.TokenRefusedException;
import dev.graphkeep.remote.git.RemoteException;
import dev.graphkeep.service.KeyReusedException;
import dev.graphkeep.service.PublishRefusedException;
import dev.graphkeep.service.TagExistsException;
import dev.graphkeep.service.VersionConflictException;
import dev.graphkeep.store.StoreException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * What a client is told when a request fails. This is the one place where exceptions become statuses and error codes.
 */
public record Failure(int status, ObjectNode body) {
    private static final Logger LOG = Logger.getLogger(Failure.class.getName());

    public static Failure of(Throwable cause) {
        if (cause instanceof HttpError e) {
            return of(e.status(), e.error(), e);
        }
        if (cause instanceof DocumentException e) {
            return of(400, "BAD_SCHEMA", e);
        }
        if (cause instanceof RestoreException e) {
            return of(422, "RESTORE_FAILED", e);
        }
        if (cause instanceof PublishRefusedException e) {
            return of(403, "FORBIDDEN", e);
        }
        if (cause instanceof TokenRefusedException e) {
            return of(401, "UNAUTHENTICATED", e);
        }
        if (cause instanceof ProviderUnavailableException e) {
            return of(503, "PROVIDER_UNAVAILABLE", e);
        }
        if (cause instanceof KeyReusedException e) {
            return of(422, "IDEMPOTENCY_KEY_REUSED", e);
        }
        if (cause instanceof TooLargeException e) {
            return of(413, "TOO_LARGE", e);
        }
        if (cause instanceof EdgeIdMismatchException e) {
            return of(400, String.valueOf(e.getMessage()), e);
        }
        if (cause instanceof InvalidGraphException e) {
            return of(400, "INVALID_GRAPH", e).with("problems", Json.array(e.problems(), Problem::toJson));
        }
        if (cause instanceof VersionConflictException e) {
            return of(409, "VERSION_CONFLICT", e).with("current", e.current().toJson());
        }
        if (cause instanceof TagExistsException e) {
            return of(409, "TAG_EXISTS", e);
        }
        if (cause instanceof RedactionRefusedException e) {
            return of(409, "REDACT_REFUSED", e);
        }
        if (cause instanceof MergeConflictException e) {
            return of(409, "MERGE_CONFLICT", e)
                    .with("conflicts", Json.array(e.conflicts(), Conflict::toJson))
                    .with("current", e.current());
        }
        if (cause instanceof RemoteException e) {
            return of(503, "REMOTE_UNAVAILABLE", e);
        }
        if (cause instanceof HistoryException e) {
            return ofHistory(e);
        }
        if (cause instanceof StoreException e) {
            return ofStore(e);
        }
        if (cause instanceof OutOfMemoryError) {
            return of(
                    503,
                    "STORE_UNAVAILABLE",
                    new IllegalStateException("The server is short of memory; try again shortly"));
        }
        LOG.log(
                Level.SEVERE,
                "A request failed unexpectedly: " + cause.getClass().getName(),
                cause);
        return new Failure(
                500,
                Json.object()
                        .put("error", "INTERNAL")
                        .put("message", "The request failed unexpectedly; the server's log has the cause"));
    }

    private static Failure ofHistory(HistoryException cause) {
        if (cause instanceof HistoryException.Pruned e) {
            return of(410, "VERSION_PRUNED", e).with("oldest", LongNode.valueOf(e.oldest()));
        }
        if (cause instanceof HistoryException.Unreadable e) {
            return of(422, "VERSION_UNREADABLE", e).with("file", TextNode.valueOf(e.file()));
        }
        return of(404, "NOT_FOUND", cause);
    }

    private static Failure ofStore(StoreException cause) {
        if (cause instanceof StoreException.LockTimeout) {
            return of(409, "LOCK_TIMEOUT", cause);
        }
        if (cause instanceof StoreException.DatasetPinned) {
            return of(409, "DATASET_PINNED", cause);
        }
        if (cause instanceof StoreException.IdTaken) {
            return of(400, "BAD_SCHEMA", cause);
        }
        if (cause instanceof StoreException.PersistFailed) {
            return logged(of(500, "PERSIST_FAILED", cause), cause);
        }
        if (cause instanceof StoreException.CommitFailed) {
            return logged(of(500, "COMMIT_FAILED", cause), cause);
        }
        if (cause instanceof StoreException.RepositoryBusy) {
            return of(409, "REPOSITORY_BUSY", cause);
        }
        if (cause instanceof StoreException.PurgeRefused) {
            return of(409, "PURGE_REFUSED", cause);
        }
        if (cause instanceof StoreException.OutcomeUnknown) {
            return logged(of(503, "OUTCOME_UNKNOWN", cause), cause);
        }
        return of(503, "STORE_UNAVAILABLE", cause);
    }

    /** The log gets the path that the client does not. */
    private static Failure logged(Failure failure, StoreException cause) {
        LOG.warning(Text.oneLine(failure.body().path("error").asText() + ": " + cause.getCause()));
        return failure;
    }

    private static Failure of(int status, String error, Exception cause) {
        return new Failure(status, Json.object().put("error", error).put("message", cause.getMessage()));
    }

    private Failure with(String field, JsonNode value) {
        return new Failure(status, body.set(field, value));
    }

    /** Answers from a servlet or a filter. */
    public void send(HttpServletRequest request, HttpServletResponse response) throws IOException {
        Syntax syntax = MediaTypes.preferred(request.getHeader("Accept"));
        response.setStatus(status);
        if (status == 401) {
            response.setHeader("WWW-Authenticate", "Bearer");
        }
        if (status == 503) {
            response.setHeader("Retry-After", "1");
        }
        response.setContentType(MediaTypes.of(syntax));
        syntax.send(body, response.getOutputStream());
    }
}
