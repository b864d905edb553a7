import * as z from "zod";
import { textAs } from "../../settings/values.js";
import type { CatalogueEvent } from "../catalogue.js";
import { jsonLines } from "../history.js";
import { address, bearer, below, isFailure, notAccepted, propertiesOf, type Route, uuidOf } from "../route.js";

const trackOf = (event: CatalogueEvent) => ({
  type: "track",
  event: event.event,
  device_id: uuidOf(event.repository),
  session_id: uuidOf(event.runId),
  timestamp: Date.parse(event.time),
  properties: { eventId: event.eventId, ...propertiesOf(event) },
});

const logOf = (event: CatalogueEvent) => ({
  level: "error",
  message: "workstream" in event ? `The workstream ${event.workstream} failed` : "The run failed",
  service: "arial",
  session_id: uuidOf(event.runId),
  timestamp: Date.parse(event.time),
  data: propertiesOf(event),
});

export const tell = z
  .object({
    TELL_API_KEY: textAs("32 hex digits", (text) => (/^[\da-f]{32}$/i.test(text) ? text : undefined)),
    TELL_ENDPOINT: address,
  })
  .transform((env): Route[] => {
    const route = (path: string, lineOf: (event: CatalogueEvent) => unknown): Route => ({
      url: below(env.TELL_ENDPOINT, path),
      headers: bearer(env.TELL_API_KEY),
      encode: (events) => jsonLines(events.map(lineOf)),
      rejected: notAccepted,
    });
    return [route("/v1/events", trackOf), { ...route("/v1/logs", logOf), takes: isFailure }];
  });
