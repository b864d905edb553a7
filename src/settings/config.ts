import { settingsSchema } from "./schema.js";

/** What the config file may hold: every setting, and the keys that are too rich for a flag. */
export const configSchema = settingsSchema.extend({});
