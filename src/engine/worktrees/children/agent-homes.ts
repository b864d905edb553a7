import { ADAPTERS } from "../../../agents/registry.js";
import type { Environment } from "../../../process/environment.js";
import { entryHolding, type Rule, realPath, rulesFor } from "../../../sandbox/mounts.js";

/** A child can write `homes`, but not the programs that are installed in them. It finds other agents' homes empty. */
export function homeRules(env: Environment, homes: readonly string[], programs: readonly string[]): Rule[] {
  const real = homes.flatMap((home) => realPath(home) ?? []);
  const isForeign = (path: string): boolean =>
    !real.some((home) => home === realPath(path) || entryHolding(home, realPath(path) ?? "/"));
  // A login may be left in the usual place although a variable has moved the home.
  const others = Object.values(ADAPTERS).flatMap((adapter) =>
    [env, { HOME: env.HOME }].map((own) => ({ adapter, own })),
  );
  const foreignHomes = others.flatMap(({ adapter, own }) => adapter.homes(own));
  const logins = others.flatMap(({ adapter: { cli }, own }) => [
    ...(cli?.logins(own) ?? []),
    ...(cli?.configs?.(own) ?? []),
  ]);
  // Agents at work could swap a home within another for a link.
  const outermost = real.filter((home) => !real.some((other) => entryHolding(other, home)));
  const installed = outermost.flatMap((home) =>
    programs.map((program) => entryHolding(home, realPath(program) ?? "/")),
  );
  return [
    ...rulesFor("fresh", foreignHomes.filter(isForeign)),
    // A fresh folder still holds what a command names.
    ...rulesFor("hidden", logins.filter(isForeign)),
    ...rulesFor("write", outermost),
    ...rulesFor("read", installed),
  ];
}
