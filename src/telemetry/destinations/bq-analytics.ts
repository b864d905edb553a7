import * as z from "zod";
import type { CatalogueEvent } from "../catalogue.js";
import { address, apiKey, notAccepted, propertiesOf, type Route, uuidOf } from "../route.js";

const recordOf = (event: CatalogueEvent) => ({
  kind: "event",
  row: {
    event_id: event.eventId,
    ts: event.time,
    event_name: event.event,
    user_id: null,
    anonymous_id: uuidOf(event.repository),
    session_id: event.runId,
    properties: JSON.stringify(propertiesOf(event)),
  },
});

export const bqAnalytics = z
  .object({ BQ_ANALYTICS_URL: address, BQ_ANALYTICS_API_KEY: apiKey })
  .transform((env): Route[] => [
    {
      url: env.BQ_ANALYTICS_URL,
      headers: { "x-api-key": env.BQ_ANALYTICS_API_KEY },
      encode: (events) => JSON.stringify({ records: events.map(recordOf) }),
      rejected: notAccepted,
    },
  ]);
