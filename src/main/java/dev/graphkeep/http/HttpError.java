package dev.graphkeep.http;

import dev.graphkeep.document.Text;

/** A refusal that belongs to HTTP itself. */
public final class HttpError extends RuntimeException {
    private final int status;
    private final String error;

    HttpError(int status, String error, String message) {
        super(message);
        this.status = status;
        this.error = error;
    }

    public static HttpError forbidden(String message) {
        return new HttpError(403, "FORBIDDEN", message);
    }

    static HttpError unauthenticated() {
        return unauthenticated("Send a valid token that has not expired, as Authorization: Bearer <token>");
    }

    static HttpError unauthenticated(String message) {
        return new HttpError(401, "UNAUTHENTICATED", message);
    }

    static HttpError notAnAccount(String claim) {
        return forbidden("The token's claim " + Text.quote(claim) + " is not the name of an account");
    }

    static HttpError unsupportedMediaType(String message) {
        return new HttpError(415, "UNSUPPORTED_MEDIA_TYPE", message);
    }

    /** For a status that the server itself chose. */
    public static HttpError ofStatus(int status, String method) {
        return switch (status) {
            case 400 -> new HttpError(400, "BAD_SCHEMA", "The request's address or headers cannot be read");
            case 401 -> unauthenticated();
            case 404 -> new HttpError(404, "NOT_FOUND", "There is no such route; /openapi lists them");
            case 405 -> new HttpError(405, "METHOD_NOT_ALLOWED", "This route does not take " + method);
            case 415 -> unsupportedMediaType(MediaTypes.ADVICE);
            default ->
                new HttpError(
                        status, status < 500 ? "BAD_SCHEMA" : "INTERNAL", "The server could not serve the request");
        };
    }

    int status() {
        return status;
    }

    String error() {
        return error;
    }
}
