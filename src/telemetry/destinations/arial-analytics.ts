import * as z from "zod";
import { VERSION } from "../../common/version.js";
import { text } from "../../settings/values.js";
import type { CatalogueEvent } from "../catalogue.js";
import { address, apiKey, bearer, below, notAccepted, type Route, uuidOf } from "../route.js";

/** The service documents no outcome but `success`, so it hears of what has succeeded and of nothing else. */
function featureOf(event: CatalogueEvent): string | undefined {
  switch (event.event) {
    case "run.started":
      return "run_started";
    case "agent.ended":
      return event.error ? undefined : `agent_${event.task}`;
    case "conflict.resolved":
      return "conflict_resolved";
    case "verify.ended":
      return event.passed ? "verify_passed" : undefined;
    case "workstream.ended":
      return event.status === "done" ? "workstream_merged" : undefined;
    case "run.ended":
      return event.status === "done" ? "run_done" : undefined;
    default:
      return undefined;
  }
}

const entryOf = (event: CatalogueEvent, workspace: string) => ({
  event: "feature.used",
  properties: { feature_id: featureOf(event), feature_role: "core", outcome: "success" },
  context: {
    arial_event_id: event.eventId,
    arial_timestamp: event.time,
    arial_taxonomy_version: "2.0.0",
    arial_sdk_version: VERSION,
    arial_workspace_id: workspace,
    user_id: null,
    account_id: null,
    anonymous_id: uuidOf(event.repository),
    session_id: uuidOf(event.runId),
    platform: "server",
  },
});

export const arialAnalytics = z
  .object({
    ARIAL_WRITE_KEY: apiKey,
    ARIAL_WORKSPACE_ID: text,
    ARIAL_EVENTS_HOST: address.prefault("https://events.arial.sh"),
  })
  .transform((env): Route[] => [
    {
      url: below(env.ARIAL_EVENTS_HOST, "/v1/events"),
      headers: bearer(env.ARIAL_WRITE_KEY),
      takes: (event) => featureOf(event) !== undefined,
      encode: (events) => JSON.stringify({ events: events.map((event) => entryOf(event, env.ARIAL_WORKSPACE_ID)) }),
      rejected: notAccepted,
    },
  ]);
