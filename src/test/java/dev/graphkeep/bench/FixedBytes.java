package dev.graphkeep.bench;

import jakarta.ws.rs.ApplicationPath;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Application;
import jakarta.ws.rs.core.Response;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Added to a copy of the WAR, to show how fast the server answers when there is nothing to look up. */
@ApplicationPath("/fixed")
public class FixedBytes extends Application {
    @Override
    public Set<Class<?>> getClasses() {
        return Set.of(Resource.class);
    }

    @jakarta.ws.rs.Path("/{size}")
    public static class Resource {
        private static final Map<Integer, byte[]> BYTES = new ConcurrentHashMap<>();

        @GET
        public Response get(@PathParam("size") int size) {
            return Response.ok(BYTES.computeIfAbsent(size, byte[]::new), "application/json")
                    .build();
        }
    }
}
