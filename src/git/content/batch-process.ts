import type { ChildProcess } from "node:child_process";
import { Socket } from "node:net";
import { createSerializer, deferred } from "../../common/async.js";
import { fail, ok, type Result } from "../../common/result.js";

/** Writes a request, and reads until `isWhole` accepts the reply. It fails with git's stderr if git exits instead. */
export type BatchProcess = (request: string, isWhole: (reply: Buffer) => boolean) => Promise<Result<Buffer>>;

const IDLE_MS = 1000;

/**
 * Talks to one of git's batch modes. Starting a process costs more than most of what Arial asks of git, so one
 * answers many requests. It ends when it has been idle for a moment, and never keeps Node from exiting.
 */
export function createBatchProcess(start: () => ChildProcess): BatchProcess {
  const oneAtATime = createSerializer();
  let child: ChildProcess | undefined;
  let idle: NodeJS.Timeout | undefined;
  let hear: (news: Result<Buffer>) => void = () => {};

  function open(): ChildProcess {
    const opened = start();
    let stderr = "";
    function end(reason: string): void {
      if (child !== opened) return;
      child = undefined;
      hear(fail(reason));
    }
    opened.stdin?.on("error", () => {});
    opened.stdout?.on("data", (chunk: Buffer) => hear(ok(chunk)));
    opened.stderr?.on("data", (chunk: Buffer) => {
      stderr += chunk;
    });
    return opened.once("error", ({ message }) => end(message)).once("close", () => end(stderr));
  }

  function close(): void {
    child?.stdin?.end();
    child = undefined;
  }

  function keepNodeAlive(method: "ref" | "unref"): void {
    child?.[method]();
    for (const pipe of child?.stdio ?? []) if (pipe instanceof Socket) pipe[method]();
  }

  return (request, isWhole) =>
    oneAtATime(async () => {
      clearTimeout(idle);
      child ??= open();
      keepNodeAlive("ref");
      const answer = deferred<Result<Buffer>>();
      let buffer: Buffer = Buffer.alloc(0);
      let length = 0;
      hear = (news) => {
        if (!news.ok) return answer.resolve(news);
        // Doubling keeps a long reply from being copied once for each of its chunks.
        const needed = length + news.value.length;
        if (needed > buffer.length) buffer = Buffer.concat([buffer.subarray(0, length)], length + needed);
        length += news.value.copy(buffer, length);
        const reply = buffer.subarray(0, length);
        if (isWhole(reply)) answer.resolve(ok(reply));
      };
      child.stdin?.write(request);
      const result = await answer.promise;
      keepNodeAlive("unref");
      idle = setTimeout(close, IDLE_MS).unref();
      return result;
    });
}
