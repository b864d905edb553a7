import type * as z from "zod";
import { clip, oneLine, plural } from "../common/text.js";
import type { Scrub } from "../process/secrets.js";
import type { CatalogueEvent } from "./catalogue.js";
import { createPipeline } from "./pipeline.js";
import type { Route } from "./route.js";

/** Where the events for one destination go. */
export interface Outlet {
  add(events: readonly CatalogueEvent[]): void;
  /** Delivers what it can in that time. Gives one warning, or none. */
  close(patienceMs: number): Promise<string[]>;
}

/** `routes` is what the destination made of its variables, of which `given` are set. No warning shows a value. */
export function createOutlet(
  name: string,
  given: readonly string[],
  routes: z.ZodSafeParseResult<Route[]>,
  scrub: Scrub,
): Outlet {
  if (!routes.success) {
    const faults = routes.error.issues.map(({ path, input, message }) =>
      input === undefined ? `${path.join("")} is not set` : `${path.join("")} must be ${message}`,
    );
    const warning = `Nothing was sent to ${name}: ${faults.join(", and ")}. Put that right, or unset ${given.join(" and ")}.`;
    return { add() {}, close: async () => [warning] };
  }
  const pipelines = routes.data.map((route) => createPipeline(route));
  return {
    add(events) {
      for (const pipeline of pipelines) for (const event of events) pipeline.add(event);
    },
    async close(patienceMs) {
      const losses = await Promise.all(pipelines.map((pipeline) => pipeline.close(patienceMs)));
      // A second route carries copies, so a sum would count an event twice.
      const [worst] = losses.sort((a, b) => b.count - a.count);
      const said = worst?.remark && JSON.stringify(clip(oneLine(masked(scrub(worst.remark), routes.data)), 300));
      if (!worst?.count) return said ? [`${name} took all events, but warns: ${said}.`] : [];
      return [
        `${plural(worst.count, "event")} could not be delivered to ${name}: ${worst.cause}${said ? ` (${said})` : ""}. Check the service, and ${given.join(", ")}.`,
      ];
    },
  };
}

/** A service may quote what it was sent, and a key may be too short to be known as a secret, or be in the address. */
function masked(text: string, routes: readonly Route[]): string {
  const sent = routes.flatMap(({ url, headers }) => [
    url.password,
    ...url.searchParams.values(),
    ...Object.entries(headers).flatMap(([name, value]) =>
      name.startsWith("content-") ? [] : value.split(" ").slice(-1),
    ),
  ]);
  return sent.filter((value) => value.length > 3).reduce((rest, value) => rest.replaceAll(value, "***"), text);
}
