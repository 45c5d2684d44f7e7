import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/target/"] },
  { files: ["**/*.jsx"], languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } } },
  { files: ["clients/*/test/*", "src/test/js/*", "**/*.config.js"], languageOptions: { globals: globals.node } },
  { files: ["clients/node-red/src/*"], languageOptions: { sourceType: "commonjs", globals: globals.node } },
  js.configs.recommended,
  // ESLint does not count a use in JSX.
  { files: ["**/*.jsx"], rules: { "no-unused-vars": ["error", { varsIgnorePattern: "^[A-Z]" }] } },
  {
    languageOptions: {
      globals: { ...globals.browser, cytoscape: "readonly", dagre: "readonly", SwaggerUIBundle: "readonly" },
    },
    rules: {
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
      // Users' text must stay text.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
];
