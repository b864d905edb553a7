import * as z from "zod";
import type { CatalogueEvent } from "../catalogue.js";
import { address, apiKey, below, notAccepted, propertiesOf, type Route, uuidOf } from "../route.js";

const entryOf = (event: CatalogueEvent) => ({
  event_type: event.event,
  user_id: uuidOf(event.repository),
  session_id: event.runId,
  time: event.time,
  insert_id: event.eventId,
  event_properties: propertiesOf(event),
});

export const wireLog = z
  .object({ WIRELOG_API_KEY: apiKey, WIRELOG_HOST: address.prefault("https://api.wirelog.ai") })
  .transform((env): Route[] => [
    {
      url: below(env.WIRELOG_HOST, "/track"),
      headers: { "x-api-key": env.WIRELOG_API_KEY },
      encode: (events) => JSON.stringify({ events: events.map(entryOf) }),
      rejected: notAccepted,
    },
  ]);
