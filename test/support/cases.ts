import { specs } from "./project.js";

/** One agent's script, from a script for each workstream. */
export const caseOf = (scripts) =>
  `case $ID in\n${Object.entries(scripts)
    .map(([id, script]) => `${id}) ${script};;`)
    .join("\n")}\nesac`;

/** A spec for each of those workstreams, all with this front matter. */
export const specsFor = (scripts, front = "") =>
  specs(Object.fromEntries(Object.keys(scripts).map((id) => [id, front])));

/** The messages of a workstream's attention with this code, as one text. */
export const noticed = ({ attention }, code) =>
  attention.flatMap((item) => (item.code === code ? item.message : [])).join("\n");
