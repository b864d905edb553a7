import * as z from "zod";
import { parseJson } from "../common/files.js";
import { sha256 } from "../common/text.js";
import { textAs } from "../settings/values.js";
import type { CatalogueEvent } from "./catalogue.js";

/** One address of a service, and how to speak to it. A destination is a schema from its variables to its routes. */
export interface Route {
  readonly url: URL;
  /** The content type is JSON, unless these say otherwise. */
  readonly headers: Readonly<Record<string, string>>;
  /** Which events it gets; by default all. */
  takes?(event: CatalogueEvent): boolean;
  encode(events: readonly CatalogueEvent[]): string | Buffer;
  /** How many of the `sent` events a successful reply turns down. */
  rejected(reply: string, sent: number): number;
  /** What a reply says of a rejection, or warns of. It is shown with the route's secrets masked. */
  remark?(reply: string): string | undefined;
  /** Turns a reply that is not text into JSON. */
  decode?(reply: Buffer, contentType: string): string;
  /** How long it may be silent. */
  readonly timeoutMs?: number;
  /** Certificates and a key, in PEM. */
  readonly tls?: { readonly ca?: string; readonly cert?: string; readonly key?: string };
  /** Which statuses are worth another try; by default 429 and 5xx. */
  retries?(status: number): boolean;
}

export const address = textAs("an address that starts with https:// or http://", (text) =>
  /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined,
);

export const apiKey = textAs("a key, without spaces or line breaks", (text) =>
  /^[!-~]+$/.test(text) ? text : undefined,
);

/** `path` below `base`, which may have a path and a query of its own. */
export function below(base: URL, path: string): URL {
  const url = new URL(base);
  url.pathname = base.pathname.replace(/(?<!\/)\/+$/, "") + path;
  return url;
}

export const bearer = (key: string) => ({ authorization: `Bearer ${key}` });

const counted = z.object({ accepted: z.number().optional(), errors: z.array(z.unknown()).optional() });

/** For the services that count what they `accepted`, or list their `errors`. */
export function notAccepted(reply: string, sent: number): number {
  const { accepted, errors = [] } = parseJson(reply, counted) ?? {};
  return accepted === undefined ? errors.length : sent - accepted;
}

/** A UUID (version 8) that is the same for the same text. */
export const uuidOf = (text: string): string =>
  sha256(text).replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, "$1-$2-8$3-8$4-$5");

/** What an event says beside its name, id and time, for which services have fields of their own. */
export const propertiesOf = ({ event, eventId, time, ...properties }: CatalogueEvent) => properties;

export const isFailure = (event: CatalogueEvent): boolean => "status" in event && event.status === "failed";
