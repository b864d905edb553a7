import { createTail } from "../../process/lines.js";
import { shell } from "../../process/supervise.js";
import { type Adapter, isQuestion } from "../adapter.js";
import { endsWithQuestion } from "../question.js";

const NOT_FOUND = 127;

/** Any shell command: the prompt is on stdin, and exit code 0 is success. */
export const commandAdapter: Adapter = {
  name: "command",
  capabilities: { cost: false, resume: false, messages: false, maxTurns: true },
  credentials: () => undefined,
  homes: () => [],
  access: () => ({ proxied: [], direct: [] }),

  async run(call) {
    const env = {
      ...call.env,
      ARIAL_WORKSTREAM: call.workstream,
      ARIAL_TASK: call.task,
      ARIAL_MODEL: call.model,
      ARIAL_MAX_TURNS: call.maxTurns?.toString(),
    };
    const script = call.args.length > 0 ? `${call.program} "$@"` : call.program;
    const [said, end] = [createTail(60_000), createTail(4000)];
    const child = call.launch(shell(script, env, call.args), {
      onOutput(raw, stream) {
        const text = call.output(raw);
        if (stream === "stdout") for (const tail of [said, end]) tail.add(text);
      },
    });
    child.write(call.prompt);
    child.closeInput();
    const { code, description } = await child.exited;
    // The end of a long log is the message, but a verdict or a question must keep its start.
    if (code === 0) return { message: (isQuestion(call.task) || endsWithQuestion(said.text()) ? said : end).text() };
    const advice =
      code === NOT_FOUND
        ? 'Something that it runs was not found. It runs in a worktree: commit the script, or give its full path in "agent-command".'
        : "Read its output, put the cause right, and run again.";
    return { problem: { code: "agent", message: `The agent command ${description}. ${advice}` } };
  },
};
