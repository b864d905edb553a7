import * as z from "zod";
import { stateSchema } from "../engine/state/state.js";
import { suggestionSchema } from "../engine/suggest/suggestions.js";
import { estimateSchema } from "../insights/estimate.js";

/** What `plan`, `run` and `status` print with `--json`. It is published as report.schema.json. */
export const reportSchema = stateSchema.extend({
  pullRequest: z.object({ number: z.number(), url: z.string() }).optional(),
  estimate: estimateSchema.optional(),
  suggestions: z.array(suggestionSchema).readonly().nullable().optional(),
});

export type Report = Readonly<z.infer<typeof reportSchema>>;
