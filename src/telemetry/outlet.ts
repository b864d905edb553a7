import type * as z from "zod";
import { plural } from "../common/text.js";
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
export function createOutlet(name: string, given: readonly string[], routes: z.ZodSafeParseResult<Route[]>): Outlet {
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
      if (!worst?.count) return [];
      return [
        `${plural(worst.count, "event")} could not be delivered to ${name}: ${worst.cause}. Check the service, and ${given.join(", ")}.`,
      ];
    },
  };
}
