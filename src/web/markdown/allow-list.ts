import { defaultSchema, type Schema } from "hast-util-sanitize";

/** Keeps a module's ids from colliding with, or standing in for, the page's own. */
export const ID_PREFIX = "user-content-";

/** GitHub's elements, with only the attributes that documents need. */
export const ALLOW_LIST: Schema = {
  tagNames: defaultSchema.tagNames?.filter((name) => !["input", "source"].includes(name)),
  ancestors: defaultSchema.ancestors,
  strip: ["script", "style", "template", "svg", "math", "iframe", "object", "noscript"],
  attributes: {
    "*": ["align", "id", "title", ["dir", "ltr", "rtl", "auto"]],
    a: ["href", "name"],
    code: [["className", /^language-./]],
    details: ["open"],
    img: ["src", "alt", "width", "height"],
    ol: ["start"],
    td: ["colSpan", "rowSpan"],
    th: ["colSpan", "rowSpan"],
  },
  protocols: { href: ["http", "https", "mailto"], src: ["http", "https"] },
  clobber: ["id", "name"],
  clobberPrefix: ID_PREFIX,
};
