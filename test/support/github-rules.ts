// Rulesets of the stand-in GitHub: the API lists them, and a hook refuses pushes in the words that users have reported.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** For each type, a shell condition on `$old`, `$new` and `$added`, and what GitHub says where it holds. */
const REFUSALS = {
  creation: ['[ $old = "$none" ]', "Cannot create ref due to creations being restricted."],
  update: ['[ $old != "$none" ]', "Cannot update this protected ref."],
  deletion: ['[ $new = "$none" ]', "Cannot delete this branch"],
  non_fast_forward: [
    '[ $old != "$none" ] && [ $new != "$none" ] && ! git merge-base --is-ancestor $old $new',
    "Cannot force-push to this branch",
  ],
  required_linear_history: [
    '[ -n "$added" ] && [ -n "$(git rev-list --no-walk --merges $added)" ]',
    "This branch must not contain merge commits.",
  ],
  required_signatures: [
    '[ -n "$(for commit in $added; do git cat-file commit $commit | grep -q ^gpgsig || echo no; done)" ]',
    "Commits must have verified signatures.",
  ],
};

/** Installs a pre-receive hook that runs `body` for each ref, with `$old`, `$new`, `$ref` and the `$added` commits. */
export function onPush(hub, body) {
  mkdirSync(join(hub.bare, "hooks"), { recursive: true });
  const script = `#!/bin/sh
none=${"0".repeat(40)}
# People push by the folder, and no rule holds for them.
[ -n "$REMOTE_USER" ] || exit 0
while read -r old new ref; do
  added=$([ $new = $none ] || git rev-list $new --not main $([ $old = $none ] || echo $old))
  ${body}
done
exit 0
`;
  writeFileSync(join(hub.bare, "hooks/pre-receive"), script, { mode: 0o755 });
}

/** `rules` has the types, or whole rules, for each branch. Those of a name that starts with `refs/` are only enforced. */
export function enforceRules(hub, rules, { isListed = true } = {}) {
  const entries = Object.entries(rules).map(([branch, list]) => [
    branch,
    list.map((rule) => ({ ruleset_id: 1, ...(rule.type ? rule : { type: rule }) })),
  ]);
  hub.rules = isListed ? Object.fromEntries(entries) : {};
  const checks = entries.flatMap(([branch, list]) =>
    list.flatMap(({ type }) => {
      const [holds, words] = REFUSALS[type] ?? [];
      const refuse = `echo "error: GH013: Repository rule violations found for $ref."; echo "- ${words}"; exit 1`;
      const refs = branch.startsWith("refs/") ? branch : `refs/heads/${branch}`;
      return holds ? `case $ref in ${refs}) if ${holds}; then ${refuse}; fi;; esac` : [];
    }),
  );
  onPush(hub, checks.join("\n  "));
}
