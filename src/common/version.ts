/** The same as in package.json, which is not read here so that `dist/` stands alone. */
export const VERSION = "1.0.0";
