import * as z from "zod";
import type { GitHub } from "./client.js";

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
    ref: z.object({
      refUpdateRule: z.object({
        requiresSignatures: z.boolean(),
        requiresLinearHistory: z.boolean(),
        allowsForcePushes: z.boolean(),
        allowsDeletions: z.boolean().default(false),
        viewerCanPush: z.boolean(),
      }),
    }),
  }),
});

export interface BranchRule extends Readonly<Omit<z.infer<typeof ruleSchema>, "ruleset_id">> {
  /** Its type, and where it is set. */
  readonly name: string;
  /** Whether the token may push in spite of it, if GitHub says. */
  readonly isBypassed?: boolean;
}

/** The rules on a branch, which need not exist. Those that cannot be read are left out: a refused push tells of them. */
export async function readRules(github: GitHub, branch: string): Promise<BranchRule[]> {
  const lists = await Promise.all([fromRulesets, fromProtection].map((read) => read(github, branch).catch(() => [])));
  return lists.flat();
}

async function fromRulesets({ once, at }: GitHub, branch: string): Promise<BranchRule[]> {
  const listed = await once.paginate(once.repos.getBranchRules, { ...at, branch, per_page: 100 });
  const rules = listed.flatMap((rule) => ruleSchema.safeParse(rule).data ?? []);
  const rulesets = new Map<number | undefined, z.infer<typeof rulesetSchema> | undefined>();
  for (const ruleset_id of new Set(rules.flatMap((rule) => rule.ruleset_id ?? []))) {
    const answer = await once.repos.getRepoRuleset({ ...at, ruleset_id }).catch(() => undefined);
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
async function fromProtection({ once, at }: GitHub, branch: string): Promise<BranchRule[]> {
  const answer = await once.graphql(PROTECTION, { ...at, ref: `refs/heads/${branch}` });
  const protection = classicSchema.safeParse(answer).data?.repository.ref.refUpdateRule;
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
