import { wholeNumber } from "./values.js";

/** A matrix has at most 256 jobs. */
export const runnersSchema = wholeNumber(1, 256);
