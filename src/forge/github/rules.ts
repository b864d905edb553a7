import * as z from "zod";
import { type Client, causeOf, noneOn } from "../client.js";
import type { BranchRule, Rules } from "../forge.js";

const ruleSchema = z.object({
  type: z.string(),
  ruleset_id: z.number().optional(),
  parameters: z
    .object({
      do_not_enforce_on_create: z.boolean().optional(),
      operator: z.string().optional(),
      pattern: z.string().optional(),
      negate: z.boolean().nullish(),
    })
    .catch({}),
});

const rulesetSchema = z.object({ name: z.string().optional(), current_user_can_bypass: z.string().nullish() });

const classicSchema = z.object({
  repository: z.object({
    ref: z
      .object({
        refUpdateRule: z
          .object({
            requiresSignatures: z.boolean(),
            requiresLinearHistory: z.boolean(),
            allowsForcePushes: z.boolean(),
            allowsDeletions: z.boolean().default(false),
            viewerCanPush: z.boolean(),
          })
          .nullable(),
      })
      .nullable(),
  }),
});

/** What cannot be read stops nothing: a refused push tells of it. */
export async function readRules(client: Client, branch: string): Promise<Rules> {
  const lists = await Promise.all(
    [fromRulesets, fromProtection].map((read) => client.persist(() => read(client, branch))),
  );
  const failed = lists.find((list) => !list.ok);
  return { rules: lists.flatMap((list) => (list.ok ? list.value : [])), unread: failed && causeOf(failed.error) };
}

async function fromRulesets({ api, at, list }: Client, branch: string): Promise<BranchRule[]> {
  const listed = await list(z.array(z.unknown()), (page) => api.repos.getBranchRules({ ...at, branch, ...page }));
  const rules = listed.flatMap((rule) => ruleSchema.safeParse(rule).data ?? []);
  const rulesets = new Map<number | undefined, z.infer<typeof rulesetSchema> | undefined>();
  for (const ruleset_id of new Set(rules.flatMap((rule) => rule.ruleset_id ?? []))) {
    const answer = await api.repos.getRepoRuleset({ ...at, ruleset_id }).catch(noneOn(403, 404));
    rulesets.set(ruleset_id, rulesetSchema.safeParse(answer?.data).data);
  }
  return rules.map(({ type, parameters, ruleset_id }) => {
    const { name, current_user_can_bypass: bypass } = rulesets.get(ruleset_id) ?? {};
    const isBypassed = bypass ? ["always", "exempt"].includes(bypass) : undefined;
    return { type, parameters, name: name ? `${type} (in the ruleset "${name}")` : type, isBypassed };
  });
}

const PROTECTION = `query($owner: String!, $repo: String!, $ref: String!) {
  repository(owner: $owner, name: $repo) { ref(qualifiedName: $ref) { refUpdateRule {
    requiresSignatures requiresLinearHistory allowsForcePushes allowsDeletions viewerCanPush
  } } }
}`;

/** Classic branch protection is not among the rules, and REST shows it only to administrators. */
async function fromProtection({ api, at }: Client, branch: string): Promise<BranchRule[]> {
  const answer = await api.graphql(PROTECTION, { ...at, ref: `refs/heads/${branch}` });
  const protection = classicSchema.parse(answer).repository.ref?.refUpdateRule;
  if (!protection) return [];
  const holds = {
    required_signatures: protection.requiresSignatures,
    required_linear_history: protection.requiresLinearHistory,
    non_fast_forward: !protection.allowsForcePushes,
    deletion: !protection.allowsDeletions,
    update: !protection.viewerCanPush,
  };
  return Object.entries(holds).flatMap(([type, isOn]) =>
    isOn ? { type, parameters: {}, name: `${type} (in the branch protection)` } : [],
  );
}
