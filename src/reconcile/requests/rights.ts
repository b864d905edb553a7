import { ok, type Result } from "../../common/result.js";
import type { Comment, Forge } from "../../forge/forge.js";

/** Whoever edits a comment speaks under its author's name, so each of them must be able to push. */
export async function isUntampered(forge: Forge, comment?: Comment): Promise<Result<boolean>> {
  const edits = comment ? await forge.listEdits(comment) : ok([]);
  if (!edits.ok) return edits;
  for (const { by } of edits.value) {
    const canPush = await forge.canPush(by.login);
    if (!canPush.ok || !canPush.value) return canPush;
  }
  return ok(true);
}
