import { gzipSync } from "node:zlib";
import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { text } from "../../settings/values.js";
import { jsonLines } from "../history.js";
import { address, apiKey, bearer, below, type Route } from "../route.js";

const reply = z.object({ failed: z.number() });

export const axiom = z
  .object({
    AXIOM_TOKEN: apiKey,
    AXIOM_DATASET: text.transform(encodeURIComponent),
    AXIOM_URL: address.prefault("https://api.axiom.co"),
    /** A personal token needs it. */
    AXIOM_ORG_ID: apiKey.optional(),
  })
  .transform(({ AXIOM_TOKEN, AXIOM_DATASET, AXIOM_URL, AXIOM_ORG_ID }): Route[] => [
    {
      // A regional edge deployment has a path of its own.
      url: below(
        AXIOM_URL,
        AXIOM_URL.hostname.endsWith(".edge.axiom.co")
          ? `/v1/ingest/${AXIOM_DATASET}`
          : `/v1/datasets/${AXIOM_DATASET}/ingest`,
      ),
      headers: {
        ...bearer(AXIOM_TOKEN),
        ...(AXIOM_ORG_ID && { "x-axiom-org-id": AXIOM_ORG_ID }),
        "content-type": "application/x-ndjson",
        "content-encoding": "gzip",
      },
      encode: (events) => gzipSync(jsonLines(events.map(({ time, ...rest }) => ({ _time: time, ...rest })))),
      rejected: (body) => parseJson(body, reply)?.failed ?? 0,
      // 430 is its own status for a limit on ingest.
      retries: (status) => status === 429 || status === 430 || status >= 500,
    },
  ]);
