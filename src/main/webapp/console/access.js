// Who the console acts as: the button in the header, and what a refusal offers.
import { api } from "./api.js";
import { ask, h, reload } from "./dom.js";
import { isSignedIn, provider, signIn, signOut } from "./sign-in.js";

const button = /** @type {HTMLElement} */ (document.getElementById("access"));

/** Labels the button with who is signed in. A token with no role is refused even that, and can still sign out. */
export async function showAccess() {
  if (!(await provider())) return;
  button.textContent = isSignedIn() ? "Sign out" : "Sign in";
  if (!isSignedIn()) return;
  const me = await api.send("me").then(
    (response) => response.json(),
    () => null,
  );
  if (me) button.before(h("span", { class: "hint", title: me.roles.at(-1) }, me.author.name));
}

/** What to offer after a 401. Where there is no provider, it asks for a token at once. */
export async function offerAccess() {
  const at = await provider();
  if (!at) void askForToken();
  return h("button", { click: at ? () => signIn(at) : askForToken }, at ? "Sign in" : "Enter a token");
}

async function askForToken() {
  const token = h("input", { type: "password", autocomplete: "off", value: sessionStorage.getItem("token") ?? "" });
  const account = h("input", {
    placeholder: "default",
    pattern: "[A-Za-z0-9][A-Za-z0-9._\\-]*",
    value: sessionStorage.getItem("account") ?? "",
  });
  if (
    await ask(
      "Access",
      "Use",
      h("label", {}, "Token, if the server asks for one", token),
      h("label", {}, "Account, if it does not", account),
      h("p", { class: "hint" }, "Both are kept for this tab only."),
    )
  ) {
    sessionStorage.setItem("token", token.value.replace(/^Bearer /i, "").trim());
    sessionStorage.setItem("account", account.value);
    reload();
  }
}

button.addEventListener("click", async () => {
  const at = await provider();
  return !at ? askForToken() : isSignedIn() ? signOut(at) : signIn(at);
});
