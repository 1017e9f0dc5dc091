import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    // Dash's and Plotly's globals are not listed: only shared/internals.mjs may reach them.
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "max-len": ["error", { code: 100 }],
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": ["error", { destructuring: "all" }],
    },
  },
];
