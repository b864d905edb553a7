import { createTail, LINE_CUT } from "../../process/lines.js";
import { shell } from "../../process/supervise.js";
import { type Adapter, isQuestion } from "../adapter.js";
import { createQuestionKeeper } from "../question.js";
import { MAX_EVENT_BYTES } from "../stream.js";

const NOT_FOUND = 127;
const TOO_LONG =
  "The agent command's answer is longer than 16 MiB, the most that Arial reads. Have it print its log to stderr.";

const isCut = (lines: string): boolean => lines.split("\n", 1).join().endsWith(LINE_CUT);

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
    const [question, end] = [createQuestionKeeper(), createTail(4000)];
    // A verdict is of use only whole.
    let answer: string | undefined = "";
    const child = call.launch(shell(script, env, call.args), {
      maxLineBytes: isQuestion(call.task) ? MAX_EVENT_BYTES : undefined,
      onOutput(raw, stream) {
        const text = call.output(raw);
        if (stream !== "stdout") return;
        if (!isQuestion(call.task)) for (const tail of [question, end]) tail.add(text);
        else if (answer === undefined || answer.length + text.length > MAX_EVENT_BYTES || isCut(text))
          answer = undefined;
        else answer += `${text}\n`;
      },
    });
    child.write(call.prompt);
    child.closeInput();
    const { code, description } = await child.exited;
    if (code === 0 && answer === undefined) return { problem: { code: "agent", message: TOO_LONG } };
    // The end of a long log is the message, but a question must keep its start.
    if (code === 0) return { message: answer || question.text() || end.text() };
    const advice =
      code === NOT_FOUND
        ? 'Something that it runs was not found. It runs in a worktree: commit the script, or give its full path in "agent-command".'
        : "Read its output, put the cause right, and run again.";
    return { problem: { code: "agent", message: `The agent command ${description}. ${advice}` } };
  },
};
