import { credentials } from "./api.js";

// The description's paths start at the context root, which only this page knows.
SwaggerUIBundle({
  url: "openapi.yaml",
  dom_id: "#docs",
  deepLinking: true,
  validatorUrl: null,
  /** @param {{url: string, headers: Record<string, string>, loadSpec?: boolean}} request */
  requestInterceptor(request) {
    if (!request.loadSpec) {
      const { pathname, search } = new URL(request.url);
      request.url = new URL(`.${pathname}${search}`, location.href).href;
      request.headers = { ...credentials(), ...request.headers };
    }
    return request;
  },
});
