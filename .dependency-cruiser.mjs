/** Top to bottom. A folder may import those below it, and those beside it unless a rule further down says no. */
const LAYERS = [
  ["cli", "action"],
  ["tui", "insights"],
  ["reconcile", "pull-request"],
  ["report", "telemetry"],
  ["engine"],
  ["checks"],
  ["specs", "agents", "forge", "join"],
  ["settings", "git"],
  ["sandbox"],
  ["process"],
  ["common"],
];

/** The same within the engine, where neighbours may not import each other either. */
const ENGINE = [
  ["session"],
  ["run"],
  ["run-jobs"],
  ["steering", "drop", "suggest"],
  ["workstream"],
  ["merge-queue"],
  ["evidence"],
  ["drift"],
  ["agent-calls"],
  ["story"],
  ["screening"],
  ["context"],
  ["worktrees"],
  ["plan", "brakes"],
  ["state", "commits"],
  ["lane", "exceptions"],
  ["project"],
].map((row) => row.map((part) => `engine/${part}`));

const inside = (...folders) => `^src/(${folders.join("|")})(/|\\.ts$)`;
const never = (name, comment, from, to) => ({ name, comment, severity: "error", from, to });

export default {
  forbidden: [
    ...LAYERS.slice(1).map((layer, index) =>
      never(
        `${layer.join("-")}-imports-upwards`,
        "Imports point down. Move what is shared into the lower folder, or pass it in.",
        // The one place where a run is wired also connects its listeners.
        { path: inside(...layer), pathNot: "^src/engine/session\\.ts$" },
        { path: inside("index", ...LAYERS.slice(0, index + 1).flat()) },
      ),
    ),
    ...ENGINE.flatMap((row, index) =>
      row.map((part) =>
        never(
          `${part.replace("/", "-")}-imports-upwards`,
          "In the engine too, imports point down. A new part needs its place in ENGINE, in .dependency-cruiser.mjs.",
          { path: inside(part) },
          { path: inside("engine"), pathNot: inside(part, ...ENGINE.slice(index + 1).flat()) },
        ),
      ),
    ),
    never(
      "session-imports-upwards",
      "Of what is above the engine, a session knows only how to record events.",
      { path: "^src/engine/session\\.ts$" },
      { path: inside("index", ...LAYERS.slice(0, 4).flat()), pathNot: "^src/telemetry/(record|projection)\\.ts$" },
    ),
    never(
      "front-ends-apart",
      "One front end never imports the other.",
      { path: "^src/(cli|action)/" },
      { path: "^src/(cli|action)/", pathNot: "^src/$1/" },
    ),
    never(
      "forge-stands-alone",
      "forge/ knows the APIs, and nothing of Arial.",
      { path: inside("forge") },
      { path: "^src/", pathNot: inside("forge", "common", "process") },
    ),
    never(
      "unplaced-folder",
      "Give the new folder its place in LAYERS, in .dependency-cruiser.mjs.",
      {},
      { path: "^src/", pathNot: inside(...LAYERS.flat()) },
    ),
    never("cycle", "No file may import itself by way of others, not even for a type.", {}, { circular: true }),
    {
      name: "unused-file",
      comment: "Neither entry leads here. Delete it.",
      severity: "error",
      from: { path: "^src/(cli|index)\\.ts$" },
      to: { path: "^src/", pathNot: "^src/(cli|index)\\.ts$", reachable: false },
    },
  ],
  options: {
    includeOnly: "^src/",
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
  },
};
