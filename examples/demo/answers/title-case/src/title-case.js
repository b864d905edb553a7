import { split } from "./words.js";

const capitalise = ([first, ...rest]) => first.toUpperCase() + rest.join("").toLowerCase();

export const titleCase = (text) => split(text).map(capitalise).join(" ");
