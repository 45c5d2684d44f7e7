package dev.graphkeep.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.oidc.OidcSettings;
import dev.graphkeep.oidc.ProviderUnavailableException;
import dev.graphkeep.oidc.TokenVerifier;
import dev.graphkeep.setup.Graphkeep;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Optional;

/** Tells the console where to sign in, or with an empty object that it need not. Anyone may ask. */
public class SignInServlet extends HttpServlet {
    @Inject
    private transient Graphkeep graphkeep;

    private static Optional<TokenVerifier> forConsole(Graphkeep graphkeep) {
        return graphkeep
                .tokens()
                .filter(verifier -> verifier.settings().clientId().isPresent());
    }

    /** What the console's security policy must let it connect to, after a space, or nothing. */
    static String tokenOrigin(Graphkeep graphkeep) {
        try {
            return forConsole(graphkeep)
                    .flatMap(verifier -> verifier.provider().current().endpoint("token_endpoint"))
                    .map(address -> " " + address.replaceFirst("(//[^/?]+).*", "$1"))
                    .orElse("");
        } catch (ProviderUnavailableException e) {
            return "";
        }
    }

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response) throws IOException {
        ObjectNode answer;
        try {
            answer = forConsole(graphkeep).map(SignInServlet::describe).orElseGet(Json::object);
        } catch (ProviderUnavailableException e) {
            Failure.of(e).send(request, response);
            return;
        }
        response.setContentType(MediaTypes.of(Syntax.JSON));
        Syntax.JSON.send(answer, response.getOutputStream());
    }

    private static ObjectNode describe(TokenVerifier verifier) {
        OidcSettings settings = verifier.settings();
        var published = verifier.provider().current();
        return Json.object()
                .put("issuer", published.issuer())
                .put("clientId", settings.clientId().orElseThrow())
                .put("scope", settings.scope())
                .put("audience", settings.audiences().get(0))
                .put(
                        "authorizationEndpoint",
                        published.endpoint("authorization_endpoint").orElse(null))
                .put("tokenEndpoint", published.endpoint("token_endpoint").orElse(null))
                .put(
                        "endSessionEndpoint",
                        published.endpoint("end_session_endpoint").orElse(null));
    }
}
