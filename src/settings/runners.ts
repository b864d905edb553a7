import { wholeNumber } from "./values.js";

/** A matrix has at most 256 jobs. */
export const runnersSchema = wholeNumber(1, 256);

/** Ahead of a hosted job's six hours. */
export const ACTION_DEADLINE_MINUTES = 330;
