import type { Environment } from "../process/environment.js";

/** An API whose key a proxy can hold for an agent. */
export interface KeyedApi {
  /** The variables that may hold a key. */
  readonly keys: readonly string[];
  /** The variable that gives the agent another address. */
  readonly variable: string;
  readonly address: string;
  /** The variable with more headers for each request, as lines of `name: value`. */
  readonly headers?: string;
}

export const ANTHROPIC: KeyedApi = {
  keys: ["ANTHROPIC_API_KEY", "ANTHROPIC_AUTH_TOKEN", "CLAUDE_CODE_OAUTH_TOKEN"],
  variable: "ANTHROPIC_BASE_URL",
  address: "https://api.anthropic.com",
  headers: "ANTHROPIC_CUSTOM_HEADERS",
};
export const OPENAI: KeyedApi = {
  keys: ["CODEX_API_KEY", "OPENAI_API_KEY"],
  variable: "OPENAI_BASE_URL",
  address: "https://api.openai.com/v1",
};
export const GOOGLE: KeyedApi = {
  keys: ["GEMINI_API_KEY", "GOOGLE_API_KEY", "GOOGLE_GENERATIVE_AI_API_KEY"],
  variable: "GOOGLE_GEMINI_BASE_URL",
  address: "https://generativelanguage.googleapis.com",
};
export const OPENROUTER: KeyedApi = {
  keys: ["OPENROUTER_API_KEY"],
  variable: "OPENROUTER_BASE_URL",
  address: "https://openrouter.ai/api/v1",
};

/** How an agent gets to its provider, given its variables and the user's own config for it. */
export interface ProviderAccess {
  /** Those that it calls through a proxy, if it has a key for them. */
  readonly proxied: readonly KeyedApi[];
  /** The addresses that it must reach by itself, with a login that no proxy can hold. */
  readonly direct: readonly string[];
  /** Keys that it will not use, and so need not get. */
  readonly unused?: readonly string[];
}

export const hasKey = ({ keys }: KeyedApi, env: Environment): boolean => keys.some((name) => env[name]);
export const addressOf = ({ variable, address }: KeyedApi, env: Environment): string => env[variable] || address;

export const vertexAddresses = (region = "us-central1"): string[] =>
  [`${region}-aiplatform`, "aiplatform", "oauth2"].map((service) => `https://${service}.googleapis.com`);
