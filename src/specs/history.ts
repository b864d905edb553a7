import { listFiles, readFiles } from "../git/content/trees.js";
import type { Git } from "../git/git.js";
import { isEditOf, isKnownByNumber } from "./identity.js";
import { isOfFirstRelease, type Receipt } from "./receipts.js";
import { placeOf, type Spec, type Version } from "./spec.js";

const VERSIONS_SEARCHED = 30;

/** The version of `spec` that `receipt` was written for, if the history of `commit` has it. */
export async function findVersion(
  git: Git,
  commit: string,
  spec: Spec,
  receipt: Pick<Receipt, "spec" | "hash">,
): Promise<Version | undefined> {
  const place = placeOf(receipt.spec);
  const log = await git.attempt(["rev-list", `--max-count=${VERSIONS_SEARCHED}`, commit, "--", place]);
  for (const id of log.stdout.toString().split("\n").filter(Boolean)) {
    const old = await versionAt(git, id, spec, receipt.spec);
    if (old && [old, ...(old.formerly?.() ?? [])].some(({ hash }) => hash === receipt.hash)) return old;
  }
  return undefined;
}

/**
 * What only history can tell of a receipt that has another hash than `spec`: whether it is of another spec that had
 * the same number, and whether more than progress has changed since the first release wrote it.
 */
export async function confirmReceipt(
  git: Git,
  commit: string,
  spec: Spec,
  receipt: Receipt | undefined,
): Promise<Receipt | undefined> {
  if (!receipt || receipt.hash === spec.hash) return receipt;
  const mayBeAnother = isKnownByNumber(spec, receipt.spec);
  if (!mayBeAnother && !(spec.progress && isOfFirstRelease(receipt))) return receipt;
  const version = await findVersion(git, commit, spec, receipt);
  if (version?.hash === spec.hash) return { ...receipt, hash: spec.hash };
  return mayBeAnother && version && !isEditOf(version.text, spec.text) ? undefined : receipt;
}

/** How `spec` changed since `receipt` was written, as a diff, if the history of `commit` has the old text. */
export async function specChanges(
  git: Git,
  commit: string,
  spec: Spec,
  receipt: Pick<Receipt, "spec" | "hash">,
): Promise<string | undefined> {
  const old = await findVersion(git, commit, spec, receipt);
  if (!old) return undefined;
  const { createPatch } = await import("diff");
  const patch = createPatch(spec.path, `${old.text}\n`, `${spec.text}\n`, "", "", { timeout: 1000 });
  return patch?.slice(patch.indexOf("\n@@") + 1);
}

/** The spec as `commit` has it at `path`. */
export const versionAt = async (git: Git, commit: string, spec: Spec, path = spec.path): Promise<Version | undefined> =>
  spec.reread?.(path, await readFiles(git, await listFiles(git, commit, placeOf(path))));
