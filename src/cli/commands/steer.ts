import { ok } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import type { Request } from "../../engine/steering/requests.js";
import { type CliCommand, EXIT, print } from "../io.js";
import { makeRequests } from "../make-requests.js";
import { addPlaceFlags, openWork } from "../open-work.js";

// The commands that only record a request.

interface Verb {
  readonly summary: string;
  /** What its text is. A verb that has none takes several ids. */
  readonly text?: string;
  recorded(ids: string): string;
}

const steering = (verb: Request["verb"], { summary, text, recorded }: Verb): CliCommand => ({
  define(program) {
    const command = addPlaceFlags(program.command(verb)).description(summary);
    return text
      ? command.argument("<id>", "the spec").argument("[text...]", text)
      : command.argument("<id...>", "the specs");
  },

  async run(io, flags, args) {
    const [first = "", ...words] = args;
    const opened = await openWork(io, flags, first);
    if (!opened.ok) return opened;
    const requests = text
      ? [{ verb, workstream: first, text: words.join(" ") }]
      : args.map((workstream) => ({ verb, workstream, text: "" }));
    const made = await makeRequests(io, opened.value, requests, async () => ok());
    if (!made.ok) return made;
    const isLive = !made.value.taken && opened.value.run?.status === "running";
    const next = isLive ? "The live run takes it up." : 'The next "arial run" takes it up.';
    print(io.stdout, `${recorded(listOf(made.value.ids))}${verb === "stop" ? "" : ` ${next}`}`);
    return ok(EXIT.done);
  },
});

export const answer = steering("answer", {
  summary: "answer an agent's question",
  text: "the answer",
  recorded: (id) => `Your answer for ${id} is recorded.`,
});

export const fix = steering("fix", {
  summary: "ask for a change to a spec's work, merged or not",
  text: "what to change",
  recorded: (id) => `Your request to fix ${id} is recorded.`,
});

export const retry = steering("retry", {
  summary: "try failed, stopped or dropped work again",
  recorded: (ids) => `Your request to retry ${ids} is recorded.`,
});

export const stop = steering("stop", {
  summary: "stop a live run's agent, and keep its work",
  recorded: (ids) => `Stopping ${ids}. The work is kept, and "arial retry" continues it.`,
});
