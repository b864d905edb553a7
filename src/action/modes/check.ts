import { fail, ok, type Result } from "../../common/result.js";
import { type Checked, checkSpecs } from "../../engine/drift/check-specs.js";
import { testsInCheckout } from "../../engine/drift/current-tests.js";
import { openCheckout } from "../../engine/drift/open-checkout.js";
import type { Environment } from "../../process/environment.js";
import { loadSettings } from "../../settings/load.js";
import { openWorkspace } from "../action-context.js";
import { settingSources } from "../inputs.js";

/** Holds the checkout's receipts against the report that an earlier step has written. It asks GitHub nothing. */
export async function checkWorkspace(env: Environment): Promise<Result<Checked>> {
  const repo = await openWorkspace(env);
  if (!repo.ok) return repo;
  const settings = loadSettings(repo.value.root, settingSources(env));
  if (!settings.ok) return settings;
  const globs = settings.value["test-report"];
  if (globs.length === 0)
    return fail('"mode: check" needs "test-report": the JUnit XML files that an earlier step writes.');
  const opened = await openCheckout({ repo: repo.value, env, settings: settings.value, now: Date.now });
  if (!opened.ok) return opened;
  const { project, tip, receipts } = opened.value;
  const tests = await testsInCheckout(project, globs);
  return tests.ok ? ok(await checkSpecs(project, tip, receipts, tests.value)) : tests;
}
