import type * as z from "zod";
import type { Problem } from "../../common/problem.js";
import { fail, type Result } from "../../common/result.js";
import type { AgentRequest, Answer } from "./agent-process.js";
import { jsonSchemaOf, readJsonAnswer } from "./json-answer.js";

export type Question = Omit<AgentRequest, "schema" | "resume" | "onConversation">;

/** Asks in a new conversation, for an answer that fits `schema`. After a bad one it asks once more, and names the `flaw`. */
export async function askForJson<T>(
  call: (request: AgentRequest) => Promise<Answer>,
  question: Question,
  schema: z.ZodType<T>,
  flaw?: string,
): Promise<Result<T, Problem>> {
  const again = flaw ? `\nAn earlier answer was of no use: ${flaw}. End with the JSON that is asked for.\n` : "";
  const { problem, message = "" } = await call({
    ...question,
    prompt: question.prompt + again,
    schema: jsonSchemaOf(schema),
  });
  if (problem) return fail(problem);
  const answer = readJsonAnswer(message, schema, question.prompt);
  if (answer.ok) return answer;
  if (!flaw) return askForJson(call, question, schema, answer.error);
  const cause = `The agent "${question.job.agent.name}" twice gave an answer that is of no use: ${answer.error}`;
  return fail({
    code: "agent",
    message: `${cause}. Run again, or choose another model for the task "${question.task}".`,
  });
}
