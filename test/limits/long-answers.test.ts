import { expect, test } from "vitest";
import * as z from "zod";
import { commandAdapter } from "../../src/agents/adapters/command.js";
import { readJsonAnswer } from "../../src/engine/agent-calls/json-answer.js";
import { readClosingMessage, shortenMessage } from "../../src/engine/story/closing-message.js";
import { createLineBuffer } from "../../src/process/lines.js";

/** What the `command` agent makes of a program that prints `text`, in the pieces that a pipe delivers. */
function answer(task, text) {
  function launch(_, { onOutput, maxLineBytes = 65_536 }) {
    const [lines, bytes] = [createLineBuffer(maxLineBytes, (it) => onOutput(it, "stdout")), Buffer.from(text)];
    for (let at = 0; at < bytes.length; at += 65_536) lines.write(bytes.subarray(at, at + 65_536));
    lines.end();
    return { write() {}, closeInput() {}, exited: Promise.resolve({ code: 0 }) };
  }
  return commandAdapter.run({ task, args: [], program: "agent", prompt: "", launch, output: (it) => it });
}
const questionIn = async (text) =>
  readClosingMessage(shortenMessage((await answer("implement", text)).message, 4000), "The prompt.").question;

test.each([6000, 100_000])("a question is one however long it is: %i parts", async (parts) => {
  const log = "working\n\n".repeat(parts);
  for (const part of ["more words ", "more words\n", "\n- a choice\n"]) {
    const question = `NEEDS-INPUT: Which one? ${part.repeat(parts)}`;
    expect(await questionIn(log + question)).toMatch(/^Which one\?/);
    expect(await questionIn(`${question}\n\nI chose the first, and it is done.`)).toBeUndefined();
  }
});

test("a long verdict is read whole, on one line or many, and after any number of broken objects", async () => {
  const verdict = { met: Array.from({ length: 20_000 }, (_, index) => ({ text: `rule {"${index}"} {` })) };
  const schema = z.object({ met: z.array(z.object({ text: z.string() })) });
  for (const text of [JSON.stringify(verdict), JSON.stringify(verdict, null, 2)]) {
    const { message } = await answer("judge", `${'log {"broken": \n'.repeat(5000)}A 5" verdict: ${text}`);
    expect(readJsonAnswer(message, schema).value?.met.length).toBe(20_000);
  }
});

test.each(["x", "xxxxxxx\n"])("past the limit, a verdict fails and names it", async (part) => {
  const { problem } = await answer("judge", part.repeat((17 * 2 ** 20) / part.length));
  expect(problem.message).toMatch(/longer than 16 MiB/);
});
