import type { BranchRule } from "../../forge/forge.js";

/** What is known of a run's pushes before it starts. */
export interface PlannedPush {
  readonly branch: string;
  readonly isNew: boolean;
  /** Whether it takes commits off the branch. */
  readonly isForced: boolean;
  /** Nothing where GitHub makes the commits. */
  readonly emails: { readonly author?: string; readonly committer?: string };
  /** As far as they are known: an agent's closing message is still to come. */
  readonly messages: readonly string[];
}

export interface RuleObstacle {
  readonly text: string;
  /** Whether nothing at all could be pushed. */
  readonly isCertain: boolean;
}

const WAY_OUT = 'Exempt the branch from it, let the token bypass it, or choose another "branch".';

/** The rules that Arial cannot adapt to, and that will or may refuse these pushes. */
export function findObstacles(rules: readonly BranchRule[], push: PlannedPush): RuleObstacle[] {
  return rules.flatMap((rule) => {
    const found = rule.isBypassed ? undefined : effectOf(rule, push);
    if (!found) return [];
    const [effect, stopsAll, wayOut = WAY_OUT] = found;
    return { text: `The rule ${rule.name} ${effect}. ${wayOut}`, isCertain: stopsAll && rule.isBypassed === false };
  });
}

type Effect = readonly [effect: string, stopsAll: boolean, wayOut?: string];

function effectOf(rule: BranchRule, { branch, isNew, isForced, emails, messages }: PlannedPush): Effect | undefined {
  const { operator, pattern, negate, do_not_enforce_on_create: allowsCreation } = rule.parameters;
  const wants = `${negate ? "must not" : "must"} match "${pattern}" (${operator})`;
  const later = isNew ? " after the first" : "";
  switch (rule.type) {
    case "creation":
      return isNew ? [`forbids creating ${branch}`, true] : undefined;
    case "update":
    case "pull_request":
      return [`forbids pushes to ${branch}${later}`, !isNew];
    case "required_status_checks":
      return [`forbids pushes to ${branch} that CI has not passed`, !(isNew && allowsCreation)];
    case "non_fast_forward":
      return isForced
        ? [
            `forbids replacing ${branch}`,
            true,
            "Allow force pushes there, or delete the branch once its pull request is closed.",
          ]
        : undefined;
    case "branch_name_pattern":
      return isNew && breaks(rule, branch) ? [`forbids the name ${branch}, which ${wants}`, true] : undefined;
    case "commit_author_email_pattern":
    case "committer_email_pattern": {
      const email = rule.type === "committer_email_pattern" ? emails.committer : emails.author;
      const wayOut = 'Set another with "git config user.email" before Arial runs, or let the token bypass the rule.';
      return email && breaks(rule, email) ? [`forbids the address ${email}, which ${wants}`, true, wayOut] : undefined;
    }
    case "commit_message_pattern": {
      const subject = messages.find((message) => breaks(rule, message))?.split("\n")[0];
      const wayOut = /signed-off-by/i.test(pattern ?? "") ? 'Set "sign-off".' : 'Change the spec\'s title or "type".';
      return subject ? [`may refuse the commit "${subject}", whose message ${wants}`, false, wayOut] : undefined;
    }
    default:
      return undefined;
  }
}

/** False too where the pattern is not understood here. */
function breaks({ parameters: { operator, pattern = "", negate } }: BranchRule, text: string): boolean {
  const matches = {
    starts_with: () => text.startsWith(pattern),
    ends_with: () => text.endsWith(pattern),
    contains: () => text.includes(pattern),
    regex: () => matchesRegex(pattern, text),
  };
  const [, match] = Object.entries(matches).find(([name]) => name === operator) ?? [];
  return match?.() === Boolean(negate);
}

/** GitHub's patterns are RE2's. JavaScript reads most of them, and in its Unicode mode throws on the others. */
function matchesRegex(pattern: string, text: string): boolean | undefined {
  const [, flags = "", source = ""] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(pattern) ?? [];
  try {
    return new RegExp(source.replace(/\\([^\w\s])/g, escapeForUnicode), `${flags}u`).test(text);
  } catch {
    return undefined;
  }
}

/** RE2 lets any sign be escaped, and JavaScript only those with a meaning. */
const escapeForUnicode = (_escaped: string, sign: string): string => `\\u{${sign.charCodeAt(0).toString(16)}}`;
