// Signs in at the server's OpenID Connect provider, by the authorization code flow with PKCE. Tokens stay in this tab.

/**
 * @typedef {object} Provider
 * @property {string} issuer
 * @property {string} clientId
 * @property {string} scope
 * @property {string} audience
 * @property {string} authorizationEndpoint
 * @property {string} tokenEndpoint
 * @property {string | null} endSessionEndpoint
 */

/** @typedef {{access: string, refresh?: string, id?: string, renewAt: number, since: number}} Session */

const HOME = new URL(".", location.href).href;

/** A token that is refused this soon after signing in would be refused the next time too. */
const JUST_SIGNED_IN_MS = 10_000;

/** @type {Promise<Provider | null> | undefined} */
let asked;

/** @type {Promise<string | null> | undefined} */
let renewing;

/** The provider, or null if the server has no sign-in for the console. */
export function provider() {
  asked ??= fetch("sign-in.json")
    .then(async (response) => {
      const body = await response.json();
      if (!response.ok) throw new Error(body.message);
      return body.clientId ? body : null;
    })
    .catch((error) => {
      asked = undefined;
      throw error;
    });
  return asked;
}

/** @returns {Session | null} */
function session() {
  return JSON.parse(sessionStorage.getItem("session") ?? "null");
}

export function isSignedIn() {
  return session() !== null;
}

/** @param {Uint8Array} bytes */
function base64url(bytes) {
  return btoa(String.fromCharCode(...bytes))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
}

function random() {
  return base64url(crypto.getRandomValues(new Uint8Array(32)));
}

/**
 * @param {string} endpoint
 * @param {Record<string, string>} query
 * @returns {Promise<never>} which never settles, since the page is going
 */
function leaveFor(endpoint, query) {
  const url = new URL(endpoint);
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
  location.assign(url);
  return new Promise(() => {});
}

/**
 * Goes to the provider, which sends the browser back to the page that is open.
 * @param {Provider} at
 */
export async function signIn(at) {
  if (!isSecureContext) throw new Error("Signing in needs https, or localhost.");
  const attempt = { state: random(), verifier: random(), page: location.href };
  const challenge = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(attempt.verifier));
  sessionStorage.removeItem("signed-out");
  sessionStorage.setItem("sign-in", JSON.stringify(attempt));
  return leaveFor(at.authorizationEndpoint, {
    response_type: "code",
    client_id: at.clientId,
    redirect_uri: HOME,
    scope: at.scope,
    // Auth0 gives an opaque token without this, and the others ignore it.
    audience: at.audience,
    state: attempt.state,
    code_challenge: base64url(new Uint8Array(challenge)),
    code_challenge_method: "S256",
  });
}

/**
 * @param {Provider} at
 * @param {Record<string, string>} grant
 * @param {Partial<Session>} before
 */
async function requestTokens(at, grant, before) {
  const response = await fetch(at.tokenEndpoint, {
    method: "POST",
    body: new URLSearchParams({ client_id: at.clientId, ...grant }),
  });
  const body = await response.json();
  if (!response.ok) {
    const reason = `The identity provider refused: ${body.error_description ?? body.error}`;
    throw new Error(reason, { cause: response.status < 500 && body.error });
  }
  /** @type {Session} */
  const next = {
    access: body.access_token,
    refresh: body.refresh_token ?? before.refresh,
    id: body.id_token ?? before.id,
    renewAt: Date.now() + 750 * Number(body.expires_in ?? 60),
    since: before.since ?? Date.now(),
  };
  sessionStorage.setItem("session", JSON.stringify(next));
  return next.access;
}

/** If the provider has just sent the browser back, takes its answer and restores the address. */
export async function finishSignIn() {
  const answer = new URLSearchParams(location.search);
  if (!answer.has("state")) return;
  const attempt = JSON.parse(sessionStorage.getItem("sign-in") ?? "null");
  const ours = attempt?.state === answer.get("state");
  sessionStorage.removeItem("sign-in");
  history.replaceState(null, "", ours ? attempt.page : HOME);
  const at = await provider();
  // An answer that this tab did not ask for, as from a bookmarked login page, leads to a sign-in of its own.
  if (!at || !ours) return;
  sessionStorage.setItem("signed-out", "true");
  if ((answer.get("iss") ?? at.issuer) !== at.issuer)
    throw new Error("The answer came from another identity provider.");
  const code = answer.get("code");
  if (!code)
    throw new Error(`The identity provider refused: ${answer.get("error_description") ?? answer.get("error")}`);
  await requestTokens(
    at,
    { grant_type: "authorization_code", code, redirect_uri: HOME, code_verifier: attempt.verifier },
    {},
  );
  sessionStorage.removeItem("signed-out");
  if (new URL(attempt.page).pathname.endsWith("/api-docs.html")) location.reload();
}

/**
 * @param {Provider} at
 * @param {Session} old
 * @param {boolean} refused
 */
async function renew(at, old, refused) {
  if (old.refresh) {
    try {
      return await requestTokens(at, { grant_type: "refresh_token", refresh_token: old.refresh }, old);
    } catch (error) {
      // A provider that is only away is no reason to leave the page.
      if (!(error instanceof Error && error.cause)) return old.access;
      sessionStorage.setItem("session", JSON.stringify({ ...old, refresh: undefined }));
    }
  }
  return refused && Date.now() - old.since > JUST_SIGNED_IN_MS ? signIn(at) : old.access;
}

/**
 * The access token to send, renewed if it is due. Without a session, it signs in unless the person has signed out.
 * @param {boolean} refused whether the server has just refused the last one
 * @returns {Promise<string | null>}
 */
export async function accessToken(refused) {
  const at = await provider();
  const current = session();
  if (!at || (!current && sessionStorage.getItem("signed-out"))) return null;
  if (current && !refused && Date.now() < current.renewAt) return current.access;
  // One at a time, since a refresh token may be good for only one use.
  renewing ??= (current ? renew(at, current, refused) : signIn(at)).finally(() => (renewing = undefined));
  return renewing;
}

const otherTabs = new BroadcastChannel(HOME);
otherTabs.addEventListener("message", () => {
  sessionStorage.removeItem("session");
  sessionStorage.setItem("signed-out", "true");
  location.reload();
});

/** @param {Provider} at */
export function signOut(at) {
  const id = session()?.id;
  sessionStorage.removeItem("session");
  sessionStorage.setItem("signed-out", "true");
  otherTabs.postMessage("signed out");
  if (!at.endSessionEndpoint) return location.reload();
  return leaveFor(at.endSessionEndpoint, {
    client_id: at.clientId,
    post_logout_redirect_uri: HOME,
    ...(id && { id_token_hint: id }),
  });
}

// The back button may bring this page back from the provider's as it was, still waiting to leave.
addEventListener("pageshow", (event) => event.persisted && renewing && location.reload());
