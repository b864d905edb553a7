import { chmodSync } from "node:fs";
import { join } from "node:path";
import { writeFiles } from "./sandpit.js";

const tokens = { input: 1, output: 1 };

/** The events with which each CLI begins a turn, and ends it well with the message "All done." */
export const STREAMS = {
  claude: {
    begin: [{ type: "system", subtype: "init", session_id: "s1" }],
    end: [{ type: "result", subtype: "success", is_error: false, result: "All done.", total_cost_usd: 0.5 }],
  },
  codex: {
    begin: [{ type: "thread.started", thread_id: "s1" }],
    end: [{ type: "item.completed", item: { type: "agent_message", text: "All done." } }, { type: "turn.completed" }],
  },
  gemini: {
    begin: [{ type: "init", session_id: "s1" }],
    end: [
      { type: "message", role: "assistant", content: "All " },
      { type: "message", role: "assistant", content: "done." },
      { type: "result", status: "success" },
    ],
  },
  opencode: {
    begin: [{ type: "step_start", sessionID: "s1" }],
    end: [
      { type: "text", part: { text: "All done." } },
      { type: "step_finish", part: { reason: "stop", cost: 0.5, tokens } },
    ],
  },
};

/** Shell that prints events. */
export const emit = (...events) =>
  `cat <<'EVENTS'\n${events.map((event) => JSON.stringify(event)).join("\n")}\nEVENTS\n`;

/** Puts a shell script on the PATH in an agent's place. `begin` and `end` print its events; `$CALL` counts its calls. */
export function fakeCli(project, name, script) {
  const prelude = `#!/bin/sh
echo "$*" >> "$MEET/${name}"; CALL=$(($(wc -l < "$MEET/${name}")))
begin() {\n${emit(...STREAMS[name].begin)}}
end() {\n${emit(...STREAMS[name].end)}}\n`;
  writeFiles(project.bin, { [name]: `${prelude}${script}\n` });
  chmodSync(join(project.bin, name), 0o755);
}
