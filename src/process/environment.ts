import { delimiter, isAbsolute } from "node:path";

export type Environment = Readonly<Record<string, string | undefined>>;

/** The Action's inputs and runtime tokens, and the files that steer the later steps of its job. */
const RUNNER = /^(INPUT_|STATE_|ACTIONS_)|^GITHUB_(ENV|PATH|OUTPUT|STATE|STEP_SUMMARY)$/;
/** Set when Arial is started from a hook or an alias; they would point git at the user's checkout. */
const GIT_LOCATION =
  /^GIT_(DIR|WORK_TREE|IMPLICIT_WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|COMMON_DIR|NAMESPACE|PREFIX|SHALLOW_FILE|GRAFT_FILE|QUARANTINE_PATH)$/;
/** Ways to the user's credentials that no name gives away. Config in variables often carries a token. */
const ACCESS = /^(SSH_(AUTH_SOCK|AGENT_PID|ASKPASS)|GIT_ASKPASS|GIT_CONFIG_(COUNT|PARAMETERS|(KEY|VALUE)_\d+))$/;
const SECRET_NAME =
  /secret|passw(or)?d|passphrase|credential|(token|key)s?(?![a-z])|^(OTEL_\w+|ANTHROPIC_CUSTOM)_HEADERS$/i;

export const isSecretName = (name: string): boolean => SECRET_NAME.test(name) && !ACCESS.test(name);

const keep = (env: Environment, wanted: (name: string) => boolean): Environment =>
  Object.fromEntries(Object.entries(env).filter(([name]) => wanted(name)));

/** What agents, `setup` and `verify` inherit. `passed` names withheld variables that this child may see. */
export function childEnvironment(env: Environment, passed: (name: string) => boolean): Environment {
  const isWithheld = (name: string): boolean =>
    RUNNER.test(name) || GIT_LOCATION.test(name) || ACCESS.test(name) || SECRET_NAME.test(name);
  return keep(env, (name) => passed(name) || !isWithheld(name));
}

/** What Arial's own git commands inherit. Signing and credential helpers need the user's agents and keys. */
export function gitEnvironment(env: Environment): Environment {
  return {
    ...keep(env, (name) => !RUNNER.test(name) && !GIT_LOCATION.test(name) && !/^GIT_\w+_PATHSPECS$/.test(name)),
    // In a worktree, a relative entry would find the programs that an agent left there.
    PATH: env.PATH?.split(delimiter).filter(isAbsolute).join(delimiter),
  };
}
