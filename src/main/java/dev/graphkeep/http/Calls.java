package dev.graphkeep.http;

import dev.graphkeep.setup.Settings;
import jakarta.annotation.PostConstruct;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;

/** Makes a {@link Call} of each request. */
@ApplicationScoped
public class Calls {
    @Inject
    private Settings settings;

    private Bodies bodies;

    @PostConstruct
    void start() {
        bodies = new Bodies(settings, Runtime.getRuntime().maxMemory() / 2);
    }

    public Call of(HttpServletRequest request) {
        return new Call(request, settings, bodies);
    }
}
