package dev.graphkeep.rest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.conversation.Conversations;
import dev.graphkeep.conversation.Edits;
import dev.graphkeep.conversation.Tree;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Calls;
import dev.graphkeep.http.Needs;
import dev.graphkeep.http.Query;
import dev.graphkeep.http.Role;
import dev.graphkeep.runtime.Gate;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Intent;
import dev.graphkeep.store.Listed;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Conversations, and reading their trees. Node ids may hold slashes, so they go in the query or the body. */
@Path("/conversations")
@ApplicationScoped
public class ConversationsResource {
    @Inject
    private Calls calls;

    @Inject
    private Gate gate;

    @Inject
    private Conversations conversations;

    @GET
    @Needs(Role.READER)
    public Response list(@Context HttpServletRequest request) {
        Call call = calls.of(request);
        Optional<String> tag = call.query().text("tag");
        return call.reply()
                .page(
                        conversations.list(
                                call.account(),
                                call.query().text("cursor").orElse(""),
                                card -> tag.isEmpty()
                                        || card.path("tags")
                                                .valueStream()
                                                .anyMatch(each -> each.asText().equals(tag.get())),
                                call.query().limit()),
                        Conversations::describe);
    }

    @POST
    @Needs(Role.WRITER)
    public Response create(@Context HttpServletRequest request) {
        Call call = calls.toSave(request, "reuse");
        return call.withBody(body -> {
            Fields given = Fields.of(body);
            Intent intent = call.intent(call.key("new"), Optional.empty(), Base.NEW);
            List<Listed> same = !call.query().isOn("reuse") || conversations.wasCreatedBy(call.account(), intent)
                    ? List.of()
                    : conversations
                            .list(
                                    call.account(),
                                    "",
                                    card -> Json.same(
                                            card.get("systemPrompt"),
                                            given.optional("systemPrompt").orElse(null)),
                                    1)
                            .items();
            return same.isEmpty()
                    ? call.reply()
                            .created(Json.object()
                                    .put(
                                            "id",
                                            gate.saving(
                                                            intent.deadline(),
                                                            () -> conversations.create(call.account(), given, intent))
                                                    .id()))
                    : call.reply().ok(Json.object().put("id", same.get(0).key().id()));
        });
    }

    @GET
    @Needs(Role.READER)
    @Path("/{root}")
    public Response get(@Context HttpServletRequest request, @PathParam("root") String root) {
        Call call = calls.of(request);
        return call.reply().ok(Conversations.describe(conversations.root(call.key(root))));
    }

    @PATCH
    @Needs(Role.WRITER)
    @Path("/{root}")
    public Response update(@Context HttpServletRequest request, @PathParam("root") String root) {
        return write(request, root, (edits, body) -> {
            edits.tree().card(Conversations.updated(edits.tree().card(), body));
            return id(root);
        });
    }

    @DELETE
    @Needs(Role.WRITER)
    @Path("/{root}")
    public Response delete(@Context HttpServletRequest request, @PathParam("root") String root) {
        Call call = calls.toSave(request);
        GraphKey key = call.key(root);
        Intent intent = call.intent(key, Optional.empty(), Base.HEAD);
        gate.saving(intent.deadline(), () -> conversations.delete(key, intent));
        return Response.noContent().build();
    }

    @GET
    @Needs(Role.READER)
    @Path("/{root}/structure")
    public Response structure(@Context HttpServletRequest request, @PathParam("root") String root) {
        Call call = calls.of(request);
        Optional<Tree> texts =
                call.query().isOn("excerpts") ? Optional.of(conversations.tree(call.key(root))) : Optional.empty();
        return call.reply()
                .ok(Json.object()
                        .set(
                                "nodes",
                                Json.array(
                                        conversations.structure(call.key(root)),
                                        link -> texts.filter(tree -> link.parentId() != null)
                                                .map(tree -> link.toJson().put("excerpt", excerpt(tree, link.id())))
                                                .orElseGet(link::toJson))));
    }

    /** The start of a message's text, or the name of the tool that it calls. */
    private static String excerpt(Tree tree, String id) {
        JsonNode first = tree.message(id).json().path("content").path(0);
        return first.path(first.has("text") ? "text" : "name")
                .asText()
                .strip()
                .codePoints()
                .limit(60)
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    }

    @GET
    @Needs(Role.READER)
    @Path("/{root}/path")
    public Response path(@Context HttpServletRequest request, @PathParam("root") String root) {
        return read(request, root, (tree, query) -> {
            List<String> whole = tree.path(query.required("to"));
            int start = query.text("from")
                    .filter(from -> !from.equals(root))
                    .map(whole::indexOf)
                    .orElse(0);
            if (start < 0) {
                throw query.refusal("from", "a node on the way to the other");
            }
            List<String> ids = whole.subList(start, whole.size());
            return Json.object()
                    .<ObjectNode>set(
                            "messages", Json.array(ids, id -> tree.message(id).json()))
                    .set("ids", Json.texts(ids));
        });
    }

    @GET
    @Needs(Role.READER)
    @Path("/{root}/node")
    public Response node(@Context HttpServletRequest request, @PathParam("root") String root) {
        return read(request, root, (tree, query) -> tree.describe(query.required("id")));
    }

    @GET
    @Needs(Role.READER)
    @Path("/{root}/children")
    public Response children(@Context HttpServletRequest request, @PathParam("root") String root) {
        return read(
                request,
                root,
                (tree, query) ->
                        Json.object().set("nodes", Json.array(tree.children(query.required("id")), tree::describe)));
    }

    @GET
    @Needs(Role.READER)
    @Path("/{root}/siblings")
    public Response siblings(@Context HttpServletRequest request, @PathParam("root") String root) {
        return read(request, root, (tree, query) -> {
            String id = query.required("id");
            return Json.object()
                    .set(
                            "nodes",
                            Json.array(
                                    tree.parent(id).stream()
                                            .flatMap(parent -> tree.children(parent).stream())
                                            .filter(other -> !other.equals(id))
                                            .toList(),
                                    tree::describe));
        });
    }

    @POST
    @Needs(Role.WRITER)
    @Path("/{root}/append")
    public Response append(@Context HttpServletRequest request, @PathParam("root") String root) {
        return write(request, root, (edits, body) -> id(edits.append(body)));
    }

    @POST
    @Needs(Role.WRITER)
    @Path("/{root}/append-all")
    public Response appendAll(@Context HttpServletRequest request, @PathParam("root") String root) {
        return write(
                request,
                root,
                (edits, body) -> Json.object()
                        .set(
                                "ids",
                                Json.texts(body.allowOnly("appends")
                                        .list("appends", (each, place) -> edits.append(Fields.of(each, place))))));
    }

    @POST
    @Needs(Role.WRITER)
    @Path("/{root}/edit")
    public Response edit(@Context HttpServletRequest request, @PathParam("root") String root) {
        return write(
                request,
                root,
                (edits, body) -> id(edits.edit(body.allowOnly("id", "text").text("id"), body.text("text"))));
    }

    @POST
    @Needs(Role.WRITER)
    @Path("/{root}/split")
    public Response split(@Context HttpServletRequest request, @PathParam("root") String root) {
        return write(
                request,
                root,
                (edits, body) -> id(edits.split(body.allowOnly("id", "position").text("id"), body.count("position"))));
    }

    @PUT
    @Needs(Role.WRITER)
    @Path("/{root}/metadata")
    public Response metadata(@Context HttpServletRequest request, @PathParam("root") String root) {
        return write(
                request,
                root,
                (edits, body) -> id(edits.replaceMetadata(
                        body.allowOnly("id", "metadata").text("id"),
                        body.object("metadata").json())));
    }

    @DELETE
    @Needs(Role.WRITER)
    @Path("/{root}/node")
    public Response deleteNode(@Context HttpServletRequest request, @PathParam("root") String root) {
        Call call = calls.toSave(request, "id", "reparent");
        return commit(
                call,
                root,
                edits -> id(
                        edits.delete(call.query().required("id"), call.query().isOn("reparent"))));
    }

    @GET
    @Needs(Role.READER)
    @Path("/{root}/bookmarks")
    public Response bookmarks(@Context HttpServletRequest request, @PathParam("root") String root) {
        return read(
                request,
                root,
                (tree, query) -> Json.object().set("items", Json.array().addAll(tree.bookmarks())));
    }

    @PUT
    @Needs(Role.WRITER)
    @Path("/{root}/bookmarks")
    public Response bookmark(@Context HttpServletRequest request, @PathParam("root") String root) {
        return write(
                request,
                root,
                (edits, body) ->
                        id(edits.bookmark(body.allowOnly("title", "nodeId").text("title"), body.text("nodeId"))));
    }

    @DELETE
    @Needs(Role.WRITER)
    @Path("/{root}/bookmarks")
    public Response removeBookmark(@Context HttpServletRequest request, @PathParam("root") String root) {
        Call call = calls.toSave(request, "title");
        return commit(call, root, edits -> id(edits.removeBookmark(call.query().required("title"))));
    }

    private static ObjectNode id(String id) {
        return Json.object().put("id", id);
    }

    private Response read(HttpServletRequest request, String root, BiFunction<Tree, Query, JsonNode> answer) {
        Call call = calls.of(request);
        return call.reply().ok(answer.apply(conversations.tree(call.key(root)), call.query()));
    }

    private Response write(HttpServletRequest request, String root, BiFunction<Edits, Fields, ObjectNode> edit) {
        Call call = calls.toSave(request);
        return call.withBody(body -> commit(call, root, edits -> edit.apply(edits, Fields.of(body))));
    }

    private Response commit(Call call, String root, Function<Edits, ObjectNode> edit) {
        GraphKey key = call.key(root);
        Intent intent = call.intent(key, Optional.empty(), Base.HEAD);
        Conversations.Done<ObjectNode> done =
                gate.saving(intent.deadline(), () -> conversations.edit(key, intent, edit));
        return call.reply().ok(done.result().put("version", done.version()));
    }
}
