import type { TitledSpec } from "../../specs/spec.js";

export const commitSubject = async ({ type, title }: TitledSpec): Promise<string> => `${type}: ${title}`;
