// Who the console acts as: the button in the header, and what a refusal offers.
import { identify, may } from "./api.js";
import { ask, fill, h, reload } from "./dom.js";
import { isSignedIn, provider, signIn, signOut } from "./sign-in.js";

const button = /** @type {HTMLElement} */ (document.getElementById("access"));

const person = h("span", { class: "hint" });
button.before(person);

/** Finds out who is here and what they may do, and shows it. Someone who is refused can still sign out. */
export async function showAccess() {
  const signsIn = (await provider()) !== null;
  if (signsIn) button.textContent = isSignedIn() ? "Sign out" : "Sign in";
  try {
    const { author, roles } = await identify();
    fill(person, (signsIn || localStorage.getItem("name")) && author.name).title = roles.at(-1) ?? "";
  } finally {
    document.querySelector("[data-section=operations]")?.toggleAttribute("hidden", !may("admin"));
  }
}

/**
 * What to offer after a 401.
 * @param {boolean} atOnce whether to ask for a token right away, where there is no provider
 */
export async function offerAccess(atOnce) {
  const at = await provider();
  if (!at && atOnce) void askForToken();
  return h("button", { click: at ? () => signIn(at) : askForToken }, at ? "Sign in" : "Enter a token");
}

async function askForToken() {
  const token = h("input", { type: "password", autocomplete: "off", value: sessionStorage.getItem("token") ?? "" });
  const account = h("input", {
    placeholder: "default",
    pattern: "[A-Za-z0-9][A-Za-z0-9._\\-]*",
    value: sessionStorage.getItem("account") ?? "",
  });
  const name = h("input", { value: localStorage.getItem("name") ?? "" });
  if (
    await ask(
      "Access",
      "Use",
      h("label", {}, "Token, if the server asks for one", token),
      h("label", {}, "Account, if it does not", account),
      h("label", {}, "Your name, for the history, if there is no token", name),
      h("p", { class: "hint" }, "The token and the account are kept for this tab only."),
    )
  ) {
    sessionStorage.setItem("token", token.value.replace(/^Bearer /i, "").trim());
    sessionStorage.setItem("account", account.value);
    localStorage.setItem("name", name.value.trim());
    reload();
  }
}

button.addEventListener("click", async () => {
  const at = await provider();
  return !at ? askForToken() : isSignedIn() ? signOut(at) : signIn(at);
});
