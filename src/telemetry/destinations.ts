import type { Environment } from "../process/environment.js";
import { createScrub, findSecrets } from "../process/secrets.js";
import type { Outlet } from "./outlet.js";

/** A destination is loaded only if one of its variables is set. */
const DESTINATIONS = [
  {
    name: "Axiom",
    variables: /^AXIOM_(TOKEN|DATASET|URL)$/,
    load: async () => (await import("./destinations/axiom.js")).axiom,
  },
  {
    name: "OpenTelemetry",
    variables: /^OTEL_EXPORTER_OTLP_(TRACES_)?(ENDPOINT|HEADERS)$/,
    load: async () => (await import("./destinations/opentelemetry.js")).openTelemetry,
  },
  {
    name: "WireLog",
    variables: /^WIRELOG_(API_KEY|HOST)$/,
    load: async () => (await import("./destinations/wirelog.js")).wireLog,
  },
  {
    name: "Tell",
    variables: /^TELL_(API_KEY|ENDPOINT)$/,
    load: async () => (await import("./destinations/tell.js")).tell,
  },
  {
    name: "Arial Analytics",
    variables: /^ARIAL_(WRITE_KEY|WORKSPACE_ID|EVENTS_HOST)$/,
    load: async () => (await import("./destinations/arial-analytics.js")).arialAnalytics,
  },
  {
    name: "bq-analytics",
    variables: /^BQ_ANALYTICS_(URL|API_KEY)$/,
    load: async () => (await import("./destinations/bq-analytics.js")).bqAnalytics,
  },
];

/** An outlet for each destination that has a variable set. A secret that a repository lacks arrives empty: unset. */
export function openOutlets(env: Environment): Promise<Outlet[]> {
  const set = Object.fromEntries(Object.entries(env).filter(([, value]) => value?.trim()));
  return Promise.all(
    DESTINATIONS.flatMap(({ name, variables, load }) => {
      const given = Object.keys(set).filter((variable) => variables.test(variable));
      if (given.length === 0) return [];
      return import("./outlet.js").then(async ({ createOutlet }) =>
        createOutlet(name, given, (await load()).safeParse(set, { reportInput: true }), createScrub(findSecrets(env))),
      );
    }),
  );
}
