import * as z from "zod";
import { listOf } from "./text.js";

export const attentionSchema = z.object({
  code: z.enum([
    "undoes",
    "resolved",
    "left-out",
    "large-file",
    "flaky",
    "tests-changed",
    "check-changed",
    "open-tasks",
    "unproven",
    "finding",
    "same-number",
    "joined",
    "not-examined",
    "outside-owner",
    "deletes-most",
    "mended",
  ]),
  message: z.string(),
});

/** Something about a workstream that a reviewer should look at first. */
export type Attention = Readonly<z.infer<typeof attentionSchema>>;

/** For the `paths` that an analysis gave up on. `lookedFor` ends the sentence, as in "weaker tests". */
export const notExamined = (paths: readonly string[], lookedFor: string): Attention => ({
  code: "not-examined",
  message: `Not examined for ${lookedFor}, being too large or too slow to read: ${listOf(paths, 5)}. Look for yourself.`,
});
