package dev.graphkeep.http;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.setup.Settings;
import jakarta.annotation.PostConstruct;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.stream.Stream;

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

    /** A call that saves, with the query parameters that its route takes beside those of every save. */
    public Call toSave(HttpServletRequest request, String... parameters) {
        Call call = of(request);
        call.query()
                .refuseSlips(Stream.concat(
                                Stream.of(parameters), Stream.of("dryRun", "merge", "activate", "skipNoise", "version"))
                        .toList());
        return call;
    }

    /** An operator's call that changes something, or with {@code dryRun} says what it would change. */
    public Call toPreviewOrOperate(HttpServletRequest request) {
        Call call = of(request);
        call.query().refuseSlips(List.of("dryRun"));
        return call;
    }

    /** An operator's call that changes something and has no preview, with the query parameters that its route takes. */
    public Call toOperate(HttpServletRequest request, String... parameters) {
        Call call = of(request);
        call.query()
                .refuseSlips(Stream.concat(Stream.of(parameters), Stream.of("dryRun"))
                        .toList());
        if (call.query().isOn("dryRun")) {
            throw new DocumentException("This route has no dryRun. Nothing was changed");
        }
        return call;
    }
}
