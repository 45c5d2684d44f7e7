// Light or dark: as the person last chose, or else as their system is.

const root = document.documentElement;

/** @param {string} theme */
function apply(theme) {
  root.dataset.theme = theme;
  // Swagger UI's own name for it.
  root.classList.toggle("dark-mode", theme === "dark");
}

apply(localStorage.getItem("theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"));

document.getElementById("theme")?.addEventListener("click", () => {
  const theme = root.dataset.theme === "dark" ? "light" : "dark";
  apply(theme);
  localStorage.setItem("theme", theme);
  dispatchEvent(new Event("themechange"));
});
