import { slugify, titleCase } from "./index.js";

const [name, ...text] = process.argv.slice(2);
const convert = new Map(Object.entries({ slug: slugify, title: titleCase })).get(name);

if (convert) console.log(convert(text.join(" ")));
else {
  console.error("Usage: textkit slug|title <text>");
  process.exitCode = 2;
}
