import * as z from "zod";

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
  ]),
  message: z.string(),
});

/** Something about a workstream that a reviewer should look at first. */
export type Attention = Readonly<z.infer<typeof attentionSchema>>;
