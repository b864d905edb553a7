import * as z from "zod";
import { fail, ok, type Result } from "../common/result.js";
import { agentName, duration, list, modelName, names, textAs, truth, withoutBlanks } from "../settings/values.js";
import type { Spec } from "./spec.js";

const schema = z.object({
  // Another tool's title may be of any shape.
  title: z.string().optional().catch(undefined),
  needs: list.optional(),
  agent: agentName.optional(),
  adapter: agentName.optional(),
  model: modelName.optional(),
  timeout: duration.optional(),
  type: textAs(
    "a commit type such as fix or feat(api)",
    (type) => /^[\w-]+(\([\w ./-]+\))?!?$/.exec(type)?.[0],
  ).optional(),
  skip: truth.optional(),
  // So may these.
  group: z.string().trim().optional().catch(undefined),
  priority: z.string().optional().catch(undefined),
  owner: names.optional().catch(undefined),
});

/** Keys that were surely meant as one of ours. Any other belongs to another tool. */
const NEAR_MISSES: Readonly<Record<string, RegExp>> = {
  needs: /^(need|needs|neds|neeeds|depends?(on)?|dependency|dependencies|deps|requires?|after|blockedby)$/,
  agent: /^(agents?|adapters?|adaptor|agnet)$/,
  model: /^(models?|modle|modell)$/,
  timeout: /^(timeouts?|timout|timelimit)$/,
  type: /^(type|committype)$/,
  skip: /^(skip|skipped|skips|disabled?)$/,
};

export type FrontMatter = Pick<
  Spec,
  "title" | "needs" | "type" | "states" | "skip" | "team" | "agent" | "model" | "timeoutMs"
>;

const OPENING = /^\s*---[ \t]*\n/;
const CLOSING = /^(?:---|\.\.\.)[ \t]*$/m;
const FIRST_KEY = /^(?:[ \t]*(?:#.*)?\n)*[ \t]*(?:["']?[\p{L}_][\p{L}\p{N}_.-]*["']?[ \t]*:|\{)/u;

/** Parts front matter from the text below it. A rule of dashes above ordinary text is not front matter. */
export function splitFrontMatter(text: string): Result<{ yaml: string; body: string }> {
  const opening = OPENING.exec(text);
  if (!opening) return ok({ yaml: "", body: text });
  const rest = text.slice(opening[0].length);
  const closing = CLOSING.exec(rest);
  const yaml = rest.slice(0, closing?.index);
  if (closing && (FIRST_KEY.test(yaml) || !/^[ \t]*[^#\s]/m.test(yaml))) {
    return ok({ yaml, body: rest.slice(closing.index + closing[0].length) });
  }
  if (!closing && /^[\w-]+:/.test(rest)) return fail("is never closed. End it with a line of ---");
  return ok({ yaml: "", body: text });
}

/** One of our keys at the top of a text, below a rule that is the wrong one or has a comment or heading above it. */
const STRAY =
  /^(?:[\s\u200b]|<!--[^>]*-->|# .*\n)*[-+–—]+[ \t]*\n(?:[ \t]*[\w-]+[ \t]*[:=].*\n)*?[ \t]*(needs|skip|agent|model|timeout|title)[ \t]*[:=]/;

/** Warns of what was meant as front matter, and is read as text. */
export function warnOfStrayKeys(body: string): string[] {
  const key = STRAY.exec(body.slice(0, 1024))?.[1];
  return key
    ? [`"${key}" is ignored. Put the front matter first in the file, between two unindented lines of ---.`]
    : [];
}

export function parseFrontMatter(raw: Record<string, unknown>): Result<{ values: FrontMatter; warnings: string[] }> {
  if (Object.keys(raw).length === 0) return ok({ values: { needs: [], type: "feat", skip: false }, warnings: [] });
  const parsed = schema.safeParse(withoutBlanks(raw));
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    return fail(`has a bad "${String(issue?.path[0])}". It must be ${issue?.message}`);
  }
  const warnings = Object.keys(raw)
    .filter((key) => !Object.hasOwn(schema.shape, key))
    .flatMap((key) => {
      const meant = Object.entries(NEAR_MISSES).find(([, near]) => near.test(key.toLowerCase().replace(/[-_ ]/g, "")));
      return meant ? `"${key}" is ignored. Did you mean "${meant[0]}"?` : [];
    });
  const { title, needs = [], type = "feat", skip = false, agent, adapter, model, timeout } = parsed.data;
  const states = (["title", "type"] as const).filter((key) => parsed.data[key]);
  const { group, priority, owner = [] } = parsed.data;
  const owners = owner.flatMap((name) => /^@?([\w.-]+(?:\/[\w.-]+)?)$/.exec(name)?.[1] ?? []);
  const team = { group: group || undefined, isUrgent: priority?.trim().toLowerCase() === "high", owners };
  const ids = [...new Set(needs.map((id) => id.normalize()))];
  return ok({
    values: { title, needs: ids, type, states, skip, team, agent: agent ?? adapter, model, timeoutMs: timeout },
    warnings,
  });
}
