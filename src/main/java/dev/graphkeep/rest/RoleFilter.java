package dev.graphkeep.rest;

import dev.graphkeep.http.Caller;
import dev.graphkeep.http.HttpError;
import dev.graphkeep.http.Needs;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerRequestFilter;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.ext.Provider;

/** Holds each call to the role that its route {@link Needs}. */
@Provider
public class RoleFilter implements ContainerRequestFilter {
    @Context
    private HttpServletRequest request;

    @Context
    private ResourceInfo resource;

    @Override
    public void filter(ContainerRequestContext context) {
        if (context.getMethod().equals("OPTIONS")) {
            return;
        }
        Needs needs = resource.getResourceMethod().getAnnotation(Needs.class);
        if (needs == null) {
            throw HttpError.forbidden("This route is open to no one");
        }
        Caller.of(request).require(needs.value());
    }
}
