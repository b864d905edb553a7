import * as z from "zod";
import { settingsSchema } from "./definitions.js";
import { agentName, list, modelName, textAs } from "./values.js";

const NAME = /^\w[\w.-]{0,63}$/;
const A_NAME = "a name of letters, digits, dots and dashes";

const variant = z.strictObject(
  { agent: agentName.optional(), model: modelName.optional() },
  'a mapping with an "agent", a "model" or both, or {} for those of the run',
);

const share = textAs("a difference in merge rate between 0 and 100%, such as 10% or 0.1", (text) => {
  const value = text.endsWith("%") ? Number(text.slice(0, -1)) / 100 : Number(text);
  return value > 0 && value < 1 ? value : undefined;
});

const experiment = z
  .strictObject(
    {
      name: textAs(A_NAME, (text) => (NAME.test(text) ? text : undefined)),
      control: variant,
      treatment: variant,
      "min-effect": share,
    },
    'a mapping with the keys "name", "control", "treatment" and "min-effect"',
  )
  .refine(
    ({ control, treatment }) => control.agent !== treatment.agent || control.model !== treatment.model,
    "an experiment whose control and treatment differ",
  );

/** What the config file may hold: every setting, and the keys that are too rich for a flag. */
export const configSchema = settingsSchema.extend({
  experiment: experiment.optional(),
  /** The conditions of `insights --where`, by name. They are read when used, so that a bad one stops no run. */
  filters: z.record(z.string().regex(NAME), list, `a mapping from ${A_NAME} to conditions`).optional(),
});
