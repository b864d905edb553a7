import { words } from "./words.js";

export const slugify = (text) => words(text).join("-").toLowerCase();
