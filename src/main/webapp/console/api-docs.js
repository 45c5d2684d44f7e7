import { credentials } from "./api.js";
import "./theme.js";

// The description's paths start at the context root, which only this page knows.
SwaggerUIBundle({
  url: "openapi.yaml",
  dom_id: "#docs",
  deepLinking: true,
  validatorUrl: null,
  /** @param {{url: string, headers: Record<string, string>, loadSpec?: boolean}} request */
  async requestInterceptor(request) {
    if (!request.loadSpec) {
      const { pathname, search } = new URL(request.url);
      request.url = new URL(`.${pathname}${search}`, location.href).href;
      request.headers = { ...(await credentials()), ...request.headers };
    }
    return request;
  },
});
